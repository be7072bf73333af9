local Helpers = require("./helpers")

local afflict, burst, damage, heal = Helpers.afflict, Helpers.burst, Helpers.damage, Helpers.heal

local function weapon(value: number, accuracy: number, ...: any)
	return { glyph = ")", value = value, tags = { "gear" }, slot = "hand", attack = { ... }, bonuses = { accuracy = accuracy } }
end

local function worn(slot: string, value: number, bonuses: { [string]: number })
	return { glyph = if slot == "finger" then "=" else "[", value = value, tags = { "gear" }, slot = slot, bonuses = bonuses }
end

local function consumable(glyph: string)
	return function(tag: string, value: number, ...: any)
		return { glyph = glyph, value = value, tags = { tag }, use = { ... } }
	end
end

local potion, scroll = consumable("!"), consumable("?")

return {
	gold = { glyph = "$", value = 1, tags = {} },

	moss = { glyph = "%", value = 1, tags = { "material" } },
	bone = { like = "moss", value = 2 },
	silk = { like = "moss", value = 4 },
	ember = { like = "moss", glyph = "*", value = 9 },

	dagger = weapon(8, 2, damage("1d5+1")),
	club = weapon(6, 0, damage("1d8", "blunt")),
	short_sword = weapon(20, 1, damage("2d4+1")),
	war_hammer = weapon(45, 0, damage("2d6+1", "blunt"), afflict("dazed", 2, 0.25)),
	venom_fang = weapon(60, 3, damage("1d8+1"), afflict("poisoned", 5, 0.6)),
	flame_brand = weapon(120, 2, damage("2d6+2"), damage("1d4", "fire")),

	padded_coat = worn("body", 10, { armour = 1 }),
	silk_vest = worn("body", 30, { armour = 2, speed = 1 }),
	chain_shirt = worn("body", 55, { armour = 5, speed = -1 }),
	leather_cap = worn("head", 6, { armour = 1 }),
	bone_helm = worn("head", 25, { armour = 3, sight = -1 }),
	ring_of_the_owl = worn("finger", 70, { sight = 1, accuracy = 1 }),
	ring_of_vigour = worn("finger", 90, { health = 12 }),

	salve = potion("healing", 8, heal("3d4+4")),
	healing_draught = potion("healing", 20, heal("4d6+8")),
	troll_blood = potion("healing", 35, heal("2d6"), afflict("mending", 12)),
	antidote = potion("remedy", 10, { kind = "cure" }),
	quicksilver = potion("battle", 30, afflict("hasted", 10)),
	stoneskin = potion("battle", 30, afflict("shielded", 12)),

	scroll_of_flames = scroll("battle", 40, burst(3, damage("3d4", "fire"), afflict("burning", 3))),
	scroll_of_winter = scroll("battle", 40, burst(4, damage("1d6", "frost"), afflict("chilled", 6))),
	surveyors_map = scroll("map", 25, { kind = "reveal" }),
}
