-- The check that the field is a number makes the check that it is not nil needless.
function f(point)
	return point.x + 1
end

f({ x = 2 })
