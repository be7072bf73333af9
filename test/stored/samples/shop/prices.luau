local PRICES = { rope = 12, torch = 3 }

return {
	of = function(item: string, count: number): number
		return (PRICES[item] or error(`no {item} for sale`)) * count
	end,
}
