-- `scale` is assigned in the loop, but only on a path that has never run, so it needs no phi.
function f(count, scale)
	while count > 0 do
		if count == 1000 then
			scale = 1
		end
		count -= 1
	end
	return scale
end

f(3, 2)
