-- Ways to dig out a level. In each, every open tile can be reached from every other.

local Random = require("@packages/random")

type Area = { x: number, y: number, width: number, height: number }

local SMALLEST_AREA = 6

local Layouts = {}

local function tunnel(level: any, from: vector, to: vector)
	while from ~= to do
		level:dig(from)
		local step = vector.sign(to - from)
		from += if step.x ~= 0 then vector.create(step.x, 0) else step
	end
end

-- Splits the area until its parts are small, digs a room in each, and returns a tile of one.
local function partition(level: any, area: Area, random: Random.Random): vector
	local start, length = "x", "width"
	if area.height * 1.5 > area.width then
		start, length = "y", "height"
	end
	if area[length] >= SMALLEST_AREA * 2 then
		local first, second = table.clone(area), table.clone(area)
		first[length] = random:integer(SMALLEST_AREA, area[length] - SMALLEST_AREA)
		second[start] += first[length]
		second[length] -= first[length]
		local a, b = partition(level, first, random), partition(level, second, random)
		tunnel(level, a, b)
		return if random:chance(0.5) then a else b
	end
	local width, height = random:integer(3, area.width - 2), random:integer(3, area.height - 2)
	local left = area.x + random:integer(1, area.width - width - 1)
	local top = area.y + random:integer(1, area.height - height - 1)
	for y = top, top + height - 1 do
		for x = left, left + width - 1 do
			level:dig(vector.create(x, y))
		end
	end
	return vector.create(left + width // 2, top + height // 2)
end

function Layouts.rooms(level: any, random: Random.Random)
	partition(level, { x = 0, y = 0, width = level.width, height = level.height }, random)
end

-- Diggers wander off from tiles that are open already.
function Layouts.caves(level: any, random: Random.Random)
	local low, high = vector.create(1, 1), vector.create(level.width - 2, level.height - 2)
	local open = { vector.floor((low + high) / 2) }
	while #open < level.width * level.height * 0.35 do
		local position = random:pick(open)
		for _ = 1, 40 do
			level:dig(position)
			position = vector.clamp(position + random:pick(level.DIRECTIONS), low, high)
			if not level:isWalkable(position) then
				level:dig(position)
				table.insert(open, position)
			end
		end
	end
end

return Layouts
