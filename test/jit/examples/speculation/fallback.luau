-- With too many shapes to check for, the core finds the field, and the code assumes only that it can.
function f(thing)
	return thing.x
end

for index = 1, 20 do
	f(loadstring(`return \{ field{index} = 1, x = 2 }`)())
end
