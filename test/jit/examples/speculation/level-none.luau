-- Nothing can deoptimise: each check that fails leads to a slow path.
--# level None
function f(isWanted, box)
	if isWanted then
		return box.x
	end
	return nil
end

f(true, { x = 1 })
