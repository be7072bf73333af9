print(#table.create(3), unpack(table.create(3, "x"))) --> 0	x	x	x
print(pcall(table.create, -1)) --> false	invalid argument #1 to 'create' (size out of range)
print(pcall(table.create, 1e9)) --> false	table overflow

local object = {}
local list = { 0, "a", true, false, object, vector.create(1, 2, 3), 5i, "a", nil, "hidden" }
print(table.find(list, -0), table.find(list, "a"), table.find(list, "a", 3), table.find(list, false))
--> 1	2	8	4
print(table.find(list, object), table.find(list, vector.create(1, 2, 3)), table.find(list, 5i))
--> 5	6	7
print(table.find(list, "hidden"), table.find(list, "hidden", 10), table.find(list, nil), table.find({ 0 / 0 }, 0 / 0))
--> nil	10	nil	nil
print(table.find({ [100] = 1, [101] = 2 }, 2, 100)) --> 101

local byId = { __eq = function(left, right) return left.id == right.id end }
local function item(id) return setmetatable({ id = id }, byId) end
print(table.find({ item(1), 2, item(2) }, item(2))) --> 3
print(pcall(table.find, list)) --> false	missing argument #2
print(pcall(table.find, list, 1, 0)) --> false	invalid argument #3 to 'find' (index out of range)
