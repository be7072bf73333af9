-- A grid of characters. The top left one is at 0, 0.

local class = require("@packages/class")
local Nodes = require("./nodes")

local SPACE = string.byte(" ")

local Canvas = class("Canvas")

function Canvas:init(width: number, height: number)
	self.width, self.height = width, height
	self.cells = table.create(width * height, SPACE)
end

function Canvas:set(x: number, y: number, code: number)
	if x >= 0 and x < self.width and y >= 0 and y < self.height then
		self.cells[y * self.width + x + 1] = code
	end
end

function Canvas:write(x: number, y: number, text: string, limit: number?)
	local written = 0
	for _, code in utf8.codes(text) do
		if written == limit then
			break
		end
		self:set(x + written, y, code)
		written += 1
	end
end

function Canvas:border(frame: Nodes.Frame)
	local edge = string.rep("─", frame.width - 2)
	self:write(frame.x, frame.y, `┌{edge}┐`)
	for y = frame.y + 1, frame.y + frame.height - 2 do
		self:write(frame.x, y, "│")
		self:write(frame.x + frame.width - 1, y, "│")
	end
	self:write(frame.x, frame.y + frame.height - 1, `└{edge}┘`)
end

function Canvas:rows(): { string }
	local rows = {}
	for y = 0, self.height - 1 do
		local first, last = y * self.width + 1, (y + 1) * self.width
		while last >= first and self.cells[last] == SPACE do
			last -= 1
		end
		table.insert(rows, utf8.char(table.unpack(self.cells, first, last)))
	end
	return rows
end

return Canvas
