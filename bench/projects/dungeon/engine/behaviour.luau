-- Behaviour trees. A node gives the action to take, or true to go on, or nothing if it fails.

local class = require("@packages/class")

local Node = class("Node")

local Leaf = class("Leaf", Node)

function Leaf:init(decide: (mind: any) -> any)
	self.decide = decide
end

function Leaf:tick(mind: any): any
	return self.decide(mind)
end

local Composite = class("Composite", Node)

function Composite:init(children: { any })
	self.children = {}
	for position, child in children do
		self.children[position] = if type(child) == "function" then Leaf.new(child) else child
	end
end

function Composite:tick(mind: any): any
	local outcome = nil
	for _, child in self.children do
		outcome = child:tick(mind)
		if self:stopsAt(outcome) then
			break
		end
	end
	return outcome
end

local Selector = class("Selector", Composite)

function Selector:stopsAt(outcome: any): boolean
	return outcome ~= nil and outcome ~= false
end

local Sequence = class("Sequence", Composite)

function Sequence:stopsAt(outcome: any): boolean
	return outcome ~= true
end

return { firstOf = Selector.new, allOf = Sequence.new }
