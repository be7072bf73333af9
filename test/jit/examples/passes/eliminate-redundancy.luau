-- The table's shape is checked once, `x` is loaded once, and its square is computed once.
function f(point)
	return point.x * point.x + point.x * point.x
end

f({ x = 2 })
