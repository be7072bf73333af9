-- Two shapes have `x` in different places: one guard, and a choice of offset without a branch.
function f(point)
	return point.x
end

f({ x = 1 })
f({ y = 1, x = 2 })
