-- Heaps of different makes. Each has `add(id)`, which stores a new item in place of the item `id`.

local function newEntity(id)
	return { id = id, x = id, y = 0, health = 100, inventory = { id, id + 1 } }
end

local heaps = {}

function heaps.tables()
	local zones = {}
	return function(id)
		local zone = zones[id // 64] or {}
		zones[id // 64] = zone
		zone[id % 64 + 1] = newEntity(id)
	end
end

function heaps.array()
	local entities = {}
	return function(id)
		entities[id] = newEntity(id)
	end
end

function heaps.dictionary()
	local entities = {}
	return function(id)
		entities[id * 7919] = newEntity(id)
	end
end

function heaps.strings()
	local lines, serial = {}, 0
	return function(id)
		serial += 1
		lines[id] = `player {id} says something for the {serial}th time, at some length`
	end
end

function heaps.coroutines()
	local threads = {}
	local function live(id)
		local entity = newEntity(id)
		local function move()
			entity = newEntity(entity.id)
		end
		task.wait(id % 300 / 60)
		while true do
			move()
			task.wait(5)
		end
	end
	return function(id)
		if threads[id] then
			task.cancel(threads[id])
		end
		threads[id] = task.spawn(live, id)
	end
end

-- One entity in eight is a weak key and a weak value.
function heaps.weak()
	local entities = {}
	local notes = setmetatable({}, { __mode = "k" })
	local byId = setmetatable({}, { __mode = "v" })
	return function(id)
		local entity = newEntity(id)
		entities[id] = entity
		if id % 8 == 0 then
			notes[entity] = id
			byId[id] = entity
		end
	end
end

local name, liveBytes, garbageBytes = ...
local add, count = heaps[name](), 0
repeat
	repeat
		count += 1
		add(count)
	until count % 1000 == 0 and gcinfo() * 1024 >= liveBytes
	collectgarbage()
until gcinfo() * 1024 >= liveBytes * 0.99

-- Replacing items at random scatters the heap, as a long game does.
local replacements = garbageBytes // (liveBytes / count)
task.spawn(function()
	while task.wait() do
		for _ = 1, replacements do
			add(math.random(count))
		end
	end
end)
