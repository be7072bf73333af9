--!native
-- A room of `count` creatures. Gives its tick.
local count = ...

local Creature = {}
Creature.__index = Creature

function Creature.new(id)
	local position = vector.create(math.random() * 100, math.random() * 100, 0)
	return setmetatable({ name = `creature {id}`, position = position, health = 100, trail = {} }, Creature)
end

function Creature:chase(target, dt)
	local gap = target.position - self.position
	local distance = vector.magnitude(gap)
	if distance > 1 then
		self.position += gap * (dt / distance)
	else
		target.health -= 1
	end
end

local creatures = {}
for id = 1, count do
	creatures[id] = Creature.new(id)
end

local turn = 0
return function(dt)
	turn += 1
	for id, creature in creatures do
		creature:chase(creatures[id % count + 1], dt)
		creature.trail[turn % 4 + 1] = { at = creature.position, turn = turn }
		if creature.health <= 0 then
			creatures[id] = Creature.new(id)
		end
	end
end
