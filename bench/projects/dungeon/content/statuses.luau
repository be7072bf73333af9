local Helpers = require("./helpers")

return {
	poisoned = { harmful = true, eachTurn = { Helpers.damage("1d2", "poison") } },
	burning = { harmful = true, eachTurn = { Helpers.damage("1d3", "fire") } },
	chilled = { harmful = true, bonuses = { speed = -3 } },
	webbed = { harmful = true, bonuses = { speed = -4, armour = -1 } },
	dazed = { harmful = true, bonuses = { accuracy = -4, sight = -2 } },
	corroded = { harmful = true, bonuses = { armour = -2 } },
	hasted = { harmful = false, bonuses = { speed = 6 } },
	shielded = { harmful = false, bonuses = { armour = 5 } },
	mending = { harmful = false, eachTurn = { Helpers.heal("1d3") } },
}
