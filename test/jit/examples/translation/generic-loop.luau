-- An array is walked in place, without a call.
function f(values)
	local total = 0.5
	for _, value in ipairs(values) do
		total += value
	end
	return total
end

f({ 1, 2, 3 })
