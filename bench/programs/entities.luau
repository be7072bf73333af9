-- An entity-component system: stores keyed by entity, queries, and systems that spawn and despawn.

local seed = 1
local function random()
	seed = seed * 16807.0 % 2147483647
	return seed / 2147483647
end

local World = {}
World.__index = World

function World.new()
	return setmetatable({ nextId = 1, stores = {}, doomed = {}, spawned = 0, despawned = 0 }, World)
end

function World:store(name)
	local store = self.stores[name]
	if not store then
		store = { entities = {}, components = {}, slots = {} }
		self.stores[name] = store
	end
	return store
end

function World:add(entity, name, component)
	local store = self:store(name)
	local slot = store.slots[entity] or #store.entities + 1
	store.entities[slot], store.components[slot], store.slots[entity] = entity, component, slot
end

function World:get(entity, name)
	local store = self:store(name)
	local slot = store.slots[entity]
	return slot and store.components[slot]
end

function World:spawn(components)
	local entity = self.nextId
	self.nextId = entity + 1
	self.spawned = self.spawned + 1
	for name, component in pairs(components) do
		self:add(entity, name, component)
	end
	return entity
end

function World:each(first, second, visit)
	local store = self:store(first)
	for slot, entity in ipairs(store.entities) do
		local other = self:get(entity, second)
		if other then
			visit(entity, store.components[slot], other)
		end
	end
end

function World:flush()
	for _, entity in ipairs(self.doomed) do
		for _, store in pairs(self.stores) do
			local slot, last = store.slots[entity], #store.entities
			if slot then
				local moved = store.entities[last]
				store.entities[slot], store.components[slot] = moved, store.components[last]
				store.slots[moved] = slot
				store.entities[last], store.components[last], store.slots[entity] = nil, nil, nil
			end
		end
		self.despawned = self.despawned + 1
	end
	self.doomed = {}
end

local function spawnCreature(world)
	local entity = world:spawn({
		position = { x = random() * 200, y = random() * 200 },
		velocity = { x = random() * 20 - 10, y = random() * 20 - 10 },
		health = { current = 100, maximum = 100, regeneration = random() * 4 },
	})
	if random() < 0.4 then
		world:add(entity, "poison", { damage = 20 + random() * 80 })
	end
end

local systems = {
	function(world, dt)
		world:each("velocity", "position", function(_, velocity, position)
			position.x = position.x + velocity.x * dt
			position.y = position.y + velocity.y * dt
			if position.x < 0 or position.x > 200 then
				velocity.x = -velocity.x
			end
			if position.y < 0 or position.y > 200 then
				velocity.y = -velocity.y
			end
		end)
	end,
	function(world, dt)
		world:each("poison", "health", function(_, poison, health)
			health.current = health.current - poison.damage * dt
		end)
	end,
	function(world, dt)
		world:each("health", "position", function(entity, health)
			if health.current <= 0 then
				table.insert(world.doomed, entity)
			else
				health.current = math.min(health.maximum, health.current + health.regeneration * dt)
			end
		end)
	end,
}

local function main()
	seed = 1
	local world = World.new()
	for _ = 1, 120 do
		while world.spawned - world.despawned < 1000 do
			spawnCreature(world)
		end
		for _, system in ipairs(systems) do
			system(world, 1 / 30)
		end
		world:flush()
	end
	local total = 0
	world:each("position", "health", function(_, position, health)
		total = total + position.x + position.y + health.current
	end)
	print(string.format("%d spawned, %d despawned, %.2f", world.spawned, world.despawned, total))
	--> 1459 spawned, 460 despawned, 294389.05
end

main()
return main
