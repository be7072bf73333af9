-- The table does not escape, so only the exit that needs it makes it.
function f(x, offset, flags)
	local box = { x }
	flags.done = true
	return offset + box[1]
end

f(1, 2, { done = false })
