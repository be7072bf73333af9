-- A creature's figures: those of its kind, changed by its level, its gear and what afflicts it.

local Content = require("../content")

export type Stat = "health" | "accuracy" | "armour" | "speed" | "sight"

local PER_LEVEL: { [Stat]: number } = { health = 6, accuracy = 1 }

local Stats = {}

local function bonus(definition: any, stat: Stat): number
	return definition.bonuses and definition.bonuses[stat] or 0
end

function Stats.get(world: any, entity: number, stat: Stat): number
	local creature = world:get(entity, "creature")
	local value = Content.creatures[creature.kind].stats[stat]
	value += (creature.level - 1) * (PER_LEVEL[stat] or 0)
	local pack = world:get(entity, "pack")
	if pack then
		for _, item in pack.worn do
			value += bonus(Content.items[item], stat)
		end
	end
	for _, status in world:get(entity, "statuses") do
		value += bonus(Content.statuses[status.kind], stat)
	end
	return math.max(value, 0)
end

function Stats.attack(world: any, entity: number): any
	local pack = world:get(entity, "pack")
	local weapon = pack and pack.worn.hand
	return (if weapon then Content.items[weapon] else Content.creatures[world:get(entity, "creature").kind]).attack
end

function Stats.experienceFor(level: number): number
	return math.floor(12 * (level - 1) ^ 1.7)
end

return Stats
