-- `math.sqrt` is one instruction, given a number and the standard library.
function f(area)
	return math.sqrt(area)
end

f(4)
