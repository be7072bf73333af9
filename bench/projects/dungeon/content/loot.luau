-- An entry gives an item, rolls on another table, or gives nothing.

local function anyOf(rolls: string, ...: string)
	local entries = {}
	for position, item in { ... } do
		-- Earlier ones are more common.
		entries[position] = { item = item, weight = select("#", ...) - position + 2 }
	end
	return { rolls = rolls, entries = entries }
end

return {
	potions = anyOf("d1", "salve", "healing_draught", "antidote", "quicksilver", "stoneskin", "troll_blood"),
	scrolls = anyOf("d1", "scroll_of_flames", "scroll_of_winter", "surveyors_map"),
	plain_gear = anyOf("d1", "dagger", "club", "leather_cap", "padded_coat", "short_sword"),
	fine_gear = anyOf("d1", "chain_shirt", "war_hammer", "ring_of_the_owl", "venom_fang", "flame_brand"),
	nest = anyOf("d2", "silk", "moss"),
	vermin = { rolls = "d1", entries = { { weight = 2 }, { weight = 2, item = "moss" }, { weight = 1, item = "bone" } } },
	raider = {
		rolls = "d1",
		entries = { { weight = 3, item = "gold", count = "2d6" }, { weight = 2, table = "plain_gear" }, { weight = 2, table = "potions" } },
	},
	scholar = { rolls = "d2", entries = { { weight = 2, table = "scrolls" }, { weight = 1, item = "ember" } } },
	grave = { rolls = "d1", entries = { { weight = 3, item = "bone", count = "d2" }, { weight = 1, table = "fine_gear" } } },
	cache = { rolls = "d2+2", entries = { { weight = 3, table = "raider" }, { weight = 2, table = "potions" } } },
	hoard = {
		rolls = "d2+1",
		entries = { { weight = 2, item = "gold", count = "4d10" }, { weight = 2, table = "fine_gear" }, { weight = 3, table = "potions" } },
	},
}
