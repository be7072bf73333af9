-- A* over a tile map, with a binary heap for the open set.

local seed = 1
local function random()
	seed = seed * 16807.0 % 2147483647
	return seed / 2147483647
end

local function randomInteger(low, high)
	return low + math.floor(random() * (high - low + 1))
end

local Heap = {}
Heap.__index = Heap

function Heap.new(precedes)
	return setmetatable({ items = {}, size = 0, precedes = precedes }, Heap)
end

function Heap:push(item)
	local items, index = self.items, self.size + 1
	self.size = index
	while index > 1 do
		local parent = math.floor(index / 2)
		if not self.precedes(item, items[parent]) then
			break
		end
		items[index] = items[parent]
		index = parent
	end
	items[index] = item
end

function Heap:pop()
	local items = self.items
	local top, item = items[1], items[self.size]
	items[self.size] = nil
	self.size = self.size - 1
	local index = 1
	while index * 2 <= self.size do
		local child = index * 2
		if child < self.size and self.precedes(items[child + 1], items[child]) then
			child = child + 1
		end
		if not self.precedes(items[child], item) then
			break
		end
		items[index] = items[child]
		index = child
	end
	if self.size > 0 then
		items[index] = item
	end
	return top
end

local SIZE = 64
local DIRECTIONS = { { 1, 0 }, { -1, 0 }, { 0, 1 }, { 0, -1 } }

local function makeMap()
	local map = {}
	for y = 1, SIZE do
		map[y] = {}
		for x = 1, SIZE do
			map[y][x] = { x = x, y = y, wall = random() < 0.2, cost = randomInteger(1, 3) }
		end
	end
	return map
end

local function distance(a, b)
	return math.abs(a.x - b.x) + math.abs(a.y - b.y)
end

local function findPath(map, start, goal)
	local open = Heap.new(function(a, b)
		return a.estimate < b.estimate
	end)
	local costs, cameFrom, closed = { [start] = 0 }, {}, {}
	open:push({ tile = start, estimate = distance(start, goal) })
	while open.size > 0 do
		local tile = open:pop().tile
		if tile == goal then
			local path = {}
			while tile do
				table.insert(path, 1, tile)
				tile = cameFrom[tile]
			end
			return path, costs[goal]
		end
		if not closed[tile] then
			closed[tile] = true
			for _, direction in ipairs(DIRECTIONS) do
				local row = map[tile.y + direction[2]]
				local neighbour = row and row[tile.x + direction[1]]
				if neighbour and not neighbour.wall then
					local cost = costs[tile] + neighbour.cost
					if cost < (costs[neighbour] or math.huge) then
						costs[neighbour], cameFrom[neighbour] = cost, tile
						open:push({ tile = neighbour, estimate = cost + distance(neighbour, goal) })
					end
				end
			end
		end
	end
	return nil
end

local function randomTile(map)
	local row = map[randomInteger(1, SIZE)]
	return row[randomInteger(1, SIZE)]
end

local function main()
	seed = 2
	local map = makeMap()
	local found, steps, total = 0, 0, 0
	for _ = 1, 16 do
		local path, cost = findPath(map, randomTile(map), randomTile(map))
		if path then
			found, steps, total = found + 1, steps + #path, total + cost
		end
	end
	print(string.format("%d paths, %d steps, cost %d", found, steps, total))
	--> 12 paths, 597 steps, cost 949
end

main()
return main
