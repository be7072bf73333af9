-- Each turn leaves a number in `value`, so it is checked for one on the way in, and stays unboxed.
function f(value)
	repeat
		value /= 3
	until value < 1
	return value
end

f(100)
