-- What host elements become: things with a size and a place, which can paint themselves.

local class = require("@packages/class")
local Strings = require("@packages/text/strings")

export type Frame = { x: number, y: number, width: number, height: number }

local Node = class("Node")

function Node:init()
	self.props, self.children = {}, {}
end

function Node:size(available: number): (number, number)
	local width, height = self:measure(self.props.width or available)
	return self.props.width or width, self.props.height or height
end

function Node:place(frame: Frame)
	self.frame = frame
end

function Node:walk(visit: (any) -> ())
	visit(self)
	for _, child in self.children do
		child:walk(visit)
	end
end

local Text = class("Text", Node)

function Text:lines(width: number): { string }
	local value = self.props.value
	return if Strings.width(value) <= width then { value } else Strings.wrap(value, width)
end

function Text:measure(available: number): (number, number)
	local lines, widest = self:lines(available), 0
	for _, line in lines do
		widest = math.max(widest, Strings.width(line))
	end
	return widest, #lines
end

local SHARE_BEFORE = { left = 0, centre = 0.5, right = 1 }

function Text:paint(canvas: any)
	local frame = self.frame
	for row, line in self:lines(frame.width) do
		local spare = math.max(frame.width - Strings.width(line), 0)
		local indent = math.floor(spare * SHARE_BEFORE[self.props.align or "left"])
		canvas:write(frame.x + indent, frame.y + row - 1, line, frame.width)
	end
end

local Box = class("Box", Node)

function Box:inset(): number
	return (self.props.padding or 0) + (if self.props.border then 1 else 0)
end

function Box:isRow(): boolean
	return self.props.direction == "row"
end

function Box:gaps(): number
	return (self.props.gap or 0) * math.max(#self.children - 1, 0)
end

function Box:measure(available: number): (number, number)
	local margin, along, across = self:inset() * 2, self:gaps(), 0
	for _, child in self.children do
		local width, height = child:size(available - margin)
		along += if self:isRow() then width else height
		across = math.max(across, if self:isRow() then height else width)
	end
	if self:isRow() then
		return along + margin, across + margin
	end
	return across + margin, along + margin
end

function Box:place(frame: Frame)
	Node.place(self, frame)
	local inset, isRow = self:inset(), self:isRow()
	local width, height = frame.width - inset * 2, frame.height - inset * 2

	local lengths, spare, shares = {}, (if isRow then width else height) - self:gaps(), 0
	for position, child in self.children do
		lengths[position] = select(if isRow then 1 else 2, child:size(width))
		spare -= lengths[position]
		shares += child.props.grow or 0
	end

	local x, y = frame.x + inset, frame.y + inset
	for position, child in self.children do
		local length, grow = lengths[position], child.props.grow or 0
		if grow > 0 and spare > 0 then
			local extra = math.round(spare * grow / shares)
			length, spare, shares = length + extra, spare - extra, shares - grow
		end
		if isRow then
			child:place({ x = x, y = y, width = length, height = child.props.height or height })
			x += length + (self.props.gap or 0)
		else
			child:place({ x = x, y = y, width = child.props.width or width, height = length })
			y += length + (self.props.gap or 0)
		end
	end
end

function Box:paint(canvas: any)
	if self.props.border then
		canvas:border(self.frame)
		if self.props.title then
			canvas:write(self.frame.x + 1, self.frame.y, self.props.title, self.frame.width - 2)
		end
	end
end

return { box = Box, text = Text }
