-- The tiles of one floor, a byte of flags for each. Positions are vectors that count from zero.

local class = require("@packages/class")

local OPEN, SEEN = 1, 2

local Level = class("Level")

Level.DIRECTIONS = { vector.create(1, 0), vector.create(0, 1), vector.create(-1, 0), vector.create(0, -1) }

function Level:init(width: number, height: number)
	self.width, self.height = width, height
	self.tiles = buffer.create(width * height)
end

function Level:index(position: vector): number
	return position.y * self.width + position.x
end

function Level:position(index: number): vector
	return vector.create(index % self.width, index // self.width)
end

function Level:has(position: vector, flag: number): boolean
	local x, y = position.x, position.y
	return x >= 0
		and y >= 0
		and x < self.width
		and y < self.height
		and bit32.btest(buffer.readu8(self.tiles, y * self.width + x), flag)
end

function Level:mark(position: vector, flag: number)
	local index = self:index(position)
	buffer.writeu8(self.tiles, index, bit32.bor(buffer.readu8(self.tiles, index), flag))
end

function Level:isWalkable(position: vector): boolean
	return self:has(position, OPEN)
end

function Level:isSeen(position: vector): boolean
	return self:has(position, SEEN)
end

function Level:dig(position: vector)
	self:mark(position, OPEN)
end

function Level:reveal(position: vector)
	self:mark(position, SEEN)
end

function Level:revealAll()
	for index = 0, buffer.len(self.tiles) - 1 do
		self:reveal(self:position(index))
	end
end

function Level:floorTiles(): { vector }
	local open = {}
	for index = 0, buffer.len(self.tiles) - 1 do
		if bit32.btest(buffer.readu8(self.tiles, index), OPEN) then
			table.insert(open, self:position(index))
		end
	end
	return open
end

return Level
