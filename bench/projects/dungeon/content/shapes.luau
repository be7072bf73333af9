local Guard = require("@packages/guard")
local Dice = require("../rules/dice")

local array, integer, optional, shape = Guard.array, Guard.integer, Guard.optional, Guard.shape

return function(reference: (category: string) -> Guard.Check): { [string]: Guard.Check }
	local element = Guard.oneOf("blade", "blunt", "fire", "frost", "poison")
	local stats = Guard.map(Guard.oneOf("health", "accuracy", "armour", "speed", "sight"), integer(-20, 200))
	local kind, share = Guard.string, Guard.range(0, 1)

	local effectShapes: { [string]: Guard.Check }
	local effects = array(function(effect)
		local check = effectShapes[effect.kind]
		return if check then check(effect) else `there is no effect {effect.kind}`
	end)
	effectShapes = {
		afflict = shape({ kind = kind, status = reference("statuses"), turns = integer(1), chance = optional(share) }),
		burst = shape({ kind = kind, radius = Guard.range(1, 10), effects = effects }),
		cure = shape({ kind = kind }),
		damage = shape({ kind = kind, amount = Dice.check, element = element }),
		heal = shape({ kind = kind, amount = Dice.check }),
		reveal = shape({ kind = kind }),
	}

	local function weighted(category: string): Guard.Check
		return array(shape({ id = reference(category), weight = integer(1) }))
	end

	return {
		creatures = shape({
			glyph = Guard.matching("^[%a@]$"),
			brain = Guard.oneOf("hero", "brute", "coward", "archer", "lurker"),
			stats = stats,
			attack = effects,
			missile = optional(effects),
			resists = optional(Guard.map(element, Guard.range(-1, 1))),
			loot = optional(reference("loot")),
			experience = integer(0),
		}),
		floors = shape({
			depth = integer(1),
			layout = Guard.oneOf("rooms", "caves"),
			population = Dice.check,
			creatures = weighted("creatures"),
			traps = weighted("traps"),
			treasure = reference("loot"),
		}),
		items = shape({
			glyph = Guard.matching("^%p$"),
			value = integer(0),
			tags = array(Guard.string),
			slot = optional(Guard.oneOf("hand", "body", "head", "finger")),
			attack = optional(effects),
			bonuses = optional(stats),
			use = optional(effects),
		}),
		loot = shape({
			rolls = Dice.check,
			entries = array(shape({
				weight = integer(1),
				item = optional(reference("items")),
				count = optional(Dice.check),
				table = optional(reference("loot")),
			})),
		}),
		quests = shape({
			text = Guard.string,
			after = optional(reference("quests")),
			event = Guard.oneOf("slay", "take", "reach"),
			subject = optional(Guard.either(reference("creatures"), reference("items"))),
			count = integer(1),
			reward = reference("items"),
		}),
		recipes = shape({ needs = Guard.map(reference("items"), integer(1)), makes = reference("items") }),
		statuses = shape({ harmful = Guard.boolean, bonuses = optional(stats), eachTurn = optional(effects) }),
		traps = shape({ effects = effects }),
	}
end
