-- The lesser of two numbers is chosen without a branch.
function f(value, limit)
	if limit < value then
		value = limit
	end
	return value
end

f(1, 2)
f(3, 2)
