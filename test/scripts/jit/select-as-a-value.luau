-- Called through a variable, `select` looks at its own arguments and not at its caller's.
local choose = ({ select })[1]
local function count(...)
	local result = choose("#")
	return result
end
local function first(...)
	local result = choose(1)
	return result
end
for _ = 1, 40 do
	count(1, 2)
	first(5)
end
print(count(1, 2, 3), first(5)) --> 0	nil
