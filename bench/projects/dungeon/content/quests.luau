return {
	first_blood = { text = "Win a fight", event = "slay", count = 1, reward = "dagger" },
	ratcatcher = { text = "Clear out {count} rats", event = "slay", subject = "rat", count = 2, reward = "padded_coat" },
	herbalist = { text = "Gather {count} clumps of {subject}", event = "take", subject = "moss", count = 2, reward = "troll_blood" },
	nest_egg = { text = "Find {count} pieces of {subject}", event = "take", subject = "gold", count = 20, reward = "ring_of_vigour" },
	deeper = { text = "Go down the stairs", event = "reach", count = 1, reward = "short_sword" },
	veteran = { text = "Win {count} more fights", after = "first_blood", event = "slay", count = 12, reward = "chain_shirt" },
	old_bones = {
		text = "Lay {count} skeletons to rest",
		after = "deeper",
		event = "slay",
		subject = "skeleton",
		count = 3,
		reward = "flame_brand",
	},
}
