local function logic(a, b)
	return a and b, a or b, not a, a and "constant", a or "constant"
end
print(logic(1, 2)) --> 2	1	false	constant	1
print(logic(nil, 2)) --> nil	2	true	nil	constant
print(logic(false, nil)) --> false	nil	true	false	constant
print(logic(0, false)) --> false	0	false	constant	0

local trace = ""
local function note(name, value)
	trace ..= name
	return value, "dropped"
end
print(note("a", false) and note("b", 1) or note("c", nil) or note("d", 4)) --> 4
print(trace) --> acd
