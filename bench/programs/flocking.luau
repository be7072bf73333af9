-- Boids on a spatial hash, with a vector class made of tables and metamethods.

local seed = 1
local function random()
	seed = seed * 16807.0 % 2147483647
	return seed / 2147483647
end

local Vector = {}
Vector.__index = Vector

function Vector.new(x, y)
	return setmetatable({ x = x, y = y }, Vector)
end

function Vector.__add(a, b)
	return Vector.new(a.x + b.x, a.y + b.y)
end

function Vector.__sub(a, b)
	return Vector.new(a.x - b.x, a.y - b.y)
end

function Vector.__mul(a, scale)
	return Vector.new(a.x * scale, a.y * scale)
end

function Vector:length()
	return math.sqrt(self.x * self.x + self.y * self.y)
end

function Vector:limited(limit)
	local length = self:length()
	return length > limit and self * (limit / length) or self
end

local SIGHT, WORLD = 10, 120
local ZERO = Vector.new(0, 0)

local function cellOf(position, dx, dy)
	return (math.floor(position.x / SIGHT) + dx) * 1000 + math.floor(position.y / SIGHT) + dy
end

local function steer(boid, cells)
	local centre, heading, avoidance, seen = ZERO, ZERO, ZERO, 0
	for dx = -1, 1 do
		for dy = -1, 1 do
			for _, other in ipairs(cells[cellOf(boid.position, dx, dy)] or {}) do
				local offset = other.position - boid.position
				local distance = offset:length()
				if other ~= boid and distance < SIGHT then
					centre, heading, seen = centre + offset, heading + other.velocity, seen + 1
					if distance < 3 then
						avoidance = avoidance - offset
					end
				end
			end
		end
	end
	if seen > 0 then
		boid.velocity = (boid.velocity + (centre * 0.02 + heading * 0.1) * (1 / seen) + avoidance * 0.2):limited(2)
	end
	return seen
end

local function main()
	seed = 4
	local boids, sightings = {}, 0
	for index = 1, 200 do
		boids[index] = {
			position = Vector.new(random() * WORLD, random() * WORLD),
			velocity = Vector.new(random() - 0.5, random() - 0.5),
		}
	end
	for _ = 1, 30 do
		local cells = {}
		for _, boid in ipairs(boids) do
			local key = cellOf(boid.position, 0, 0)
			cells[key] = cells[key] or {}
			table.insert(cells[key], boid)
		end
		for _, boid in ipairs(boids) do
			sightings = sightings + steer(boid, cells)
		end
		for _, boid in ipairs(boids) do
			boid.position = boid.position + boid.velocity
		end
	end
	print(string.format("%d sightings, the first boid at %.3f", sightings, boids[1].position.x))
	--> 33608 sightings, the first boid at -18.048
end

main()
return main
