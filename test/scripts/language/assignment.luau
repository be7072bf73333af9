local a, b, c = 1, 2
print(a, b, c) --> 1	2	nil
a, b, c = b, a, a, print("extra values are evaluated") --> extra values are evaluated
print(a, b, c) --> 2	1	1

-- Places are worked out before anything is stored.
local list, index = {}, 1
index, list[index] = 2, "first"
print(index, list[1], list[2]) --> 2	first	nil

local function three()
	return 1, 2, 3
end
a, b, c = three(), 10
print(a, b, c) --> 1	10	nil
a, b, c = 0, three()
print(a, b, c) --> 0	1	2

global = 5
global += 1
print(global, unset, _G.global) --> 6	nil	nil

const limit = 3
do
	local limit = limit + 1
	print(limit) --> 4
end
print(limit) --> 3
