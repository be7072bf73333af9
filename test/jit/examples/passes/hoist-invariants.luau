-- The product is the same in every turn.
function f(width, height)
	local total = 0.5
	repeat
		total += width * height
	until total > 100
	return total
end

f(2, 3)
