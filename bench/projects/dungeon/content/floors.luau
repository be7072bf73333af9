local weights = require("./helpers").weights

return {
	the_cellars = {
		depth = 1,
		layout = "rooms",
		population = "d3+6",
		creatures = weights("rat 5, bat 2, plague_rat 2, goblin 2"),
		traps = weights("snare 2, dart 1"),
		treasure = "cache",
	},
	the_warrens = {
		like = "the_cellars",
		depth = 2,
		layout = "caves",
		creatures = weights("goblin 4, goblin_slinger 3, spider 3, slime 2, goblin_shaman 2, goblin_chief 1"),
		traps = weights("snare 1, rockfall 2"),
	},
	the_crypt = {
		depth = 3,
		layout = "rooms",
		population = "d4+7",
		creatures = weights("skeleton 5, skeleton_archer 3, spider 1, wraith 2"),
		traps = weights("dart 2, fire_rune 2"),
		treasure = "hoard",
	},
}
