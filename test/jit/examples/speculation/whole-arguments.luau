-- `bit32` truncates its arguments. The code assumes that there is no fraction to drop.
function f(bits)
	return bit32.band(bits, 15)
end

f(100)
