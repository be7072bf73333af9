local list = { "a", "b", nil, "d", key = "value" }
print(next(list)) --> 1	a
print(next(list, 2)) --> 4	d
print(next(list, 4)) --> key	value
print(next(list, "key")) --> nil
print(pcall(next, list, "absent")) --> false	invalid key to 'next'
print(pcall(next)) --> false	missing argument #1 to 'next' (table expected)

local step, state, start = ipairs(list)
print(state == list, start, step(list, 1)) --> true	0	2	b
print(select("#", step(list, 2))) --> 0
print(pcall(step, list)) --> false	missing argument #2 (number expected)
step, state, start = pairs(list)
print(state == list, start, step == next, step(list, nil)) --> true	nil	false	1	a
print(pcall(step, 1)) --> false	invalid argument #1 (table expected, got number)
print(pcall(pairs)) --> false	missing argument #1 to 'pairs' (table expected)
print(pcall(ipairs, "text"))
--> false	invalid argument #1 to 'ipairs' (table expected, got string)
