-- Where a tree is mounted: lays it out, paints it, and sends it keys.

local class = require("@packages/class")
local Canvas = require("./canvas")
local Element = require("./element")
local Reconciler = require("./reconciler")

local Screen = class("Screen")

function Screen:init(width: number, element: Element.Element?)
	self.width, self.focus = width, 1
	self.reconciler = Reconciler.new()
	self:render(element)
end

function Screen:render(element: Element.Element?)
	self.reconciler:render(element)
	self.reconciler:flush()
end

function Screen:layOut(): any
	local top = self.reconciler:flush()
	local _, height = top:size(self.width)
	top:place({ x = 0, y = 0, width = self.width, height = height })
	return top
end

function Screen:rows(): { string }
	local top = self:layOut()
	local canvas = Canvas.new(self.width, top.frame.height)
	top:walk(function(node)
		node:paint(canvas)
	end)
	return canvas:rows()
end

function Screen:text(): string
	return table.concat(self:rows(), "\n")
end

function Screen:frameOf(id: string): any
	local found = nil
	self:layOut():walk(function(node)
		found = if node.props.id == id then node.frame else found
	end)
	return found
end

-- "tab" moves the focus. Any other key goes to the node that has it.
function Screen:press(...: string)
	for _, key in { ... } do
		local handlers = {}
		self.reconciler:flush():walk(function(node)
			handlers[#handlers + 1] = node.props.onKey
		end)
		if key == "tab" then
			self.focus = self.focus % #handlers + 1
		else
			handlers[math.min(self.focus, #handlers)](key)
		end
	end
end

function Screen:type(text: string)
	self:press(table.unpack(text:split("")))
end

return Screen
