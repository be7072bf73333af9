-- The lesser of two numbers is chosen, and a boolean made, without a branch.
function f(value, limit)
	if limit < value then
		value = limit
	end
	return value, value > 0
end

f(1, 2)
f(3, 2)
