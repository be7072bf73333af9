-- The counter is a 64-bit integer for as long as it stays far from where floats would lose a digit.
function f(limit)
	local count = 0
	while count < limit do
		count += 1
	end
	return count
end

f(3)
