-- Entities and their components. Each kind of component is kept in a packed array.

type Pool = { entities: { number }, values: { any }, slots: { [number]: number } }

local World = {}
World.__index = World

export type World = typeof(setmetatable({} :: { pools: { [string]: Pool }, created: number }, World))

function World.new(): World
	local pools = setmetatable({}, {
		__index = function(self, name: string): Pool
			self[name] = { entities = {}, values = {}, slots = {} }
			return self[name]
		end,
	})
	return setmetatable({ pools = pools :: any, created = 0 }, World)
end

function World.get(self: World, entity: number, name: string): any
	local pool = self.pools[name]
	local slot = pool.slots[entity]
	return slot and pool.values[slot]
end

function World.set(self: World, entity: number, name: string, value: any)
	local pool = self.pools[name]
	local slot = pool.slots[entity] or #pool.entities + 1
	pool.entities[slot], pool.values[slot], pool.slots[entity] = entity, value, slot
end

function World.spawn(self: World, components: { [string]: any }): number
	self.created += 1
	for name, value in components do
		self:set(self.created, name, value)
	end
	return self.created
end

function World.despawn(self: World, entity: number)
	for _, pool in pairs(self.pools) do
		local slot, last = pool.slots[entity], #pool.entities
		if slot then
			local moved = pool.entities[last]
			pool.entities[slot], pool.values[slot], pool.slots[moved] = moved, pool.values[last], slot
			pool.entities[last], pool.values[last], pool.slots[entity] = nil, nil, nil
		end
	end
end

-- Goes backwards, so that the entity in hand can be despawned.
function World.query(self: World, first: string, second: string): () -> (number?, any, any)
	local pool = self.pools[first]
	local slot = #pool.entities + 1
	return function()
		while slot > 1 do
			slot -= 1
			local entity = pool.entities[slot]
			local other = entity and self:get(entity, second)
			if other then
				return entity, pool.values[slot], other
			end
		end
		return nil, nil, nil
	end
end

return World
