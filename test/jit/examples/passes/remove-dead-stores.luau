-- The template's value for `x` is overwritten before anything can see it.
function f(x)
	local doubled = x * 2
	return { x = doubled }
end

f(1)
