local Heap = require("@packages/collections/heap")
local Queue = require("@packages/collections/queue")

type Candidate = { position: vector, estimate: number }

local Paths = {}

function Paths.distance(a: vector, b: vector): number
	local apart = vector.abs(a - b)
	return apart.x + apart.y
end

-- The steps from the start, which is left out, with the first one last.
local function retrace(cameFrom: { [vector]: vector }, goal: vector): { vector }
	local steps = {}
	while cameFrom[goal] ~= goal do
		table.insert(steps, goal)
		goal = cameFrom[goal]
	end
	return steps
end

local function isBetter(a: Candidate, b: Candidate): boolean
	return a.estimate < b.estimate
end

-- A*. `costOf` is the price of entering a tile, at least 1.
function Paths.between(level: any, start: vector, goal: vector, costOf: (vector) -> number): { vector }?
	local frontier, costs, cameFrom = Heap.new(isBetter), { [start] = 0 }, { [start] = start }
	frontier:push({ position = start, estimate = 0 })
	while #frontier > 0 do
		local current = frontier:pop().position
		if current == goal then
			return retrace(cameFrom, goal)
		end
		for _, direction in level.DIRECTIONS do
			local neighbour = current + direction
			if level:isWalkable(neighbour) then
				local cost = costs[current] + costOf(neighbour)
				if cost < (costs[neighbour] or math.huge) then
					costs[neighbour], cameFrom[neighbour] = cost, current
					frontier:push({ position = neighbour, estimate = cost + Paths.distance(neighbour, goal) })
				end
			end
		end
	end
	return nil
end

function Paths.toNearest(level: any, start: vector, isGoal: (vector) -> boolean): { vector }?
	local frontier, cameFrom = Queue.new(), { [start] = start }
	frontier:push(start)
	for current in frontier.pop, frontier do
		if isGoal(current) then
			return retrace(cameFrom, current)
		end
		for _, direction in level.DIRECTIONS do
			local neighbour = current + direction
			if not cameFrom[neighbour] and level:isWalkable(neighbour) then
				cameFrom[neighbour] = current
				frontier:push(neighbour)
			end
		end
	end
	return nil
end

return Paths
