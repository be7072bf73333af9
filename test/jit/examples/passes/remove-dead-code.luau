-- Nothing uses the sum, though its operands must still be numbers.
function f(left, right)
	local _ = left + right
	return left
end

f(1, 2)
