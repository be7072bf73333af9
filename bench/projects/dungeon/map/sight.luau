local Sight = {}

local HALF = vector.create(0.5, 0.5)

function Sight.isClear(level: any, from: vector, to: vector): boolean
	local apart = to - from
	local steps = math.max(math.abs(apart.x), math.abs(apart.y))
	for step = 1, steps - 1 do
		if not level:isWalkable(vector.floor(from + apart * step / steps + HALF)) then
			return false
		end
	end
	return true
end

function Sight.reaches(level: any, from: vector, to: vector, radius: number): boolean
	local apart = to - from
	return vector.dot(apart, apart) <= radius * radius and Sight.isClear(level, from, to)
end

function Sight.reveal(level: any, from: vector, radius: number)
	for y = math.max(from.y - radius, 0), math.min(from.y + radius, level.height - 1) do
		for x = math.max(from.x - radius, 0), math.min(from.x + radius, level.width - 1) do
			local tile = vector.create(x, y)
			if not level:isSeen(tile) and Sight.reaches(level, from, tile, radius) then
				level:reveal(tile)
			end
		end
	end
end

return Sight
