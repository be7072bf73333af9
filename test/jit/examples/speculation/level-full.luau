-- A way that has never been taken is a guard.
--# level Full
function f(isWanted, box)
	if isWanted then
		return box.x
	end
	return nil
end

f(true, { x = 1 })
