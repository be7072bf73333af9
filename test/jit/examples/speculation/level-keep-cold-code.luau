-- Both ways are compiled, and the inline cache is still relied on.
--# level KeepColdCode
function f(isWanted, box)
	if isWanted then
		return box.x
	end
	return nil
end

f(true, { x = 1 })
