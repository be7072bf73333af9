local Helpers = require("./helpers")

local afflict, damage = Helpers.afflict, Helpers.damage

return {
	snare = { effects = { afflict("webbed", 4) } },
	dart = { effects = { damage("1d3"), afflict("poisoned", 3, 0.5) } },
	rockfall = { effects = { damage("2d4", "blunt"), afflict("dazed", 3) } },
	fire_rune = { effects = { Helpers.burst(2, damage("1d6", "fire")), afflict("burning", 2) } },
}
