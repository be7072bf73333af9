-- If `offset` is no number, the exit puts `doubled` in its register for the interpreter.
function f(value, offset, flags)
	local doubled = value * 2
	flags.done = true
	return doubled + offset
end

f(1, 2, { done = false })
