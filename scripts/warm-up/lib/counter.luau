local total = 0

return function(list)
	total += #list
	return total
end
