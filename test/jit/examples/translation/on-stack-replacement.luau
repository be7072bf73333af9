-- The unit of a loop takes over a running frame, and gives it back when the loop ends.
--# loop
function f(values, count)
	local total = 0
	for index = 1, count do
		total += values[index]
	end
	return total
end

f({ 1, 2, 3 }, 3)
