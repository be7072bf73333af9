-- A number is loaded as a float, a vector in one go, and a tag as 32 bits.
function f(direction, distance)
	return direction * distance
end

f(vector.one, 2)
