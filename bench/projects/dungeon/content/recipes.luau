return {
	salve = { needs = { moss = 2 }, makes = "salve" },
	silk_vest = { needs = { silk = 3 }, makes = "silk_vest" },
	bone_helm = { needs = { bone = 3 }, makes = "bone_helm" },
	flames = { needs = { ember = 1, bone = 1 }, makes = "scroll_of_flames" },
}
