-- A fiber is a mounted element. Updating one reuses the children whose key and type are unchanged.

local class = require("@packages/class")
local Collections = require("@packages/collections")
local Element = require("./element")
local Hooks = require("./hooks")
local Nodes = require("./nodes")

local MOST_PASSES = 50

local Fiber = class("Fiber")
local HostFiber = class("HostFiber", Fiber)
local ComponentFiber = class("ComponentFiber", Fiber)

local function mount(element: Element.Element, parent: any, scheduler: any): any
	local kind = if type(element.type) == "string" then HostFiber else ComponentFiber
	return kind.new(element, parent, scheduler)
end

function Fiber:init(element: Element.Element, parent: any, scheduler: any)
	self.element, self.parent, self.scheduler = element, parent, scheduler
	self.depth = if parent then parent.depth + 1 else 0
	self.children, self.byKey = {}, {}
end

function Fiber:reconcile(elements: { Element.Element })
	local previous, children, byKey = self.byKey, {}, {}
	for position, element in elements do
		local key = if element.key == nil then position else `key:{element.key}`
		if byKey[key] then
			error(`two children have the key {element.key}`, 0)
		end
		local child = previous[key]
		if not child or child.element.type ~= element.type then
			child = mount(element, self, self.scheduler)
		end
		child:update(element)
		children[position], byKey[key] = child, child
		child.keyInParent = key
	end
	for _, child in self.children do
		if byKey[child.keyInParent] ~= child then
			child:unmount()
		end
	end
	self.children, self.byKey = children, byKey
end

function Fiber:unmount()
	self.isDirty = false
	self:reconcile({})
end

function HostFiber:init(element: Element.Element, ...: any)
	Fiber.init(self, element, ...)
	self.node = Nodes[element.type].new()
end

function HostFiber:update(element: Element.Element)
	self.element, self.node.props = element, element.props
	self:reconcile(element.props.children)
end

-- Adds this fiber's node, with all that is below it, to `siblings`.
function HostFiber:collect(siblings: { any })
	table.insert(siblings, self.node)
	table.clear(self.node.children)
	for _, child in self.children do
		child:collect(self.node.children)
	end
end

function ComponentFiber:init(...: any)
	Fiber.init(self, ...)
	self.slots = {}
end

function ComponentFiber:update(element: Element.Element)
	self.element, self.isDirty = element, false
	self:reconcile({ Hooks.render(self) })
end

function ComponentFiber:collect(siblings: { any })
	for _, child in self.children do
		child:collect(siblings)
	end
end

function ComponentFiber:invalidate()
	if not self.isDirty and not self.isUnmounted then
		self.isDirty = true
		self.scheduler.dirty:push(self)
	end
end

function ComponentFiber:unmount()
	Fiber.unmount(self)
	self.isUnmounted = true
	for _, slot in self.slots do
		if slot.cleanUp then
			slot.cleanUp()
		end
	end
end

local Reconciler = class("Reconciler")

function Reconciler:init()
	self.effects = Collections.Queue.new()
	-- Parents first: their update may make a child's needless.
	self.dirty = Collections.Heap.new(function(a, b)
		return a.depth < b.depth
	end)
	self.root = mount(Element.create("box"), nil, self)
end

function Reconciler:render(element: Element.Element?)
	self.root:update(Element.create("box", nil, { element }))
end

-- Brings the tree up to date, and returns its top node.
function Reconciler:flush(): any
	for _ = 1, MOST_PASSES do
		while #self.dirty > 0 do
			local fiber = self.dirty:pop()
			if fiber.isDirty then
				fiber:update(fiber.element)
			end
		end
		if self.effects:isEmpty() then
			local top = {}
			self.root:collect(top)
			return top[1]
		end
		while not self.effects:isEmpty() do
			self.effects:pop()()
		end
	end
	error("effects keep changing state", 0)
end

return Reconciler
