-- Every turn computes the second product, so it is hoisted. The first can then use it too.
function f(side)
	local half = side / 2
	local total = 0.5
	repeat
		if total < 10 then
			total *= half * half
		end
		total += half * half
	until total > 100
	return total
end

f(4)
