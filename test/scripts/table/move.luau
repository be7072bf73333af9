local function entries(map)
	local parts = {}
	for key, value in map do table.insert(parts, `{key}={value}`) end
	return table.concat(parts, " ")
end
print(entries(table.move({ 1, 2, 3, 4 }, 1, 3, 2))) --> 1=1 2=1 3=2 4=3
print(entries(table.move({ 1, 2, 3, 4 }, 2, 4, 1))) --> 1=2 2=3 3=4 4=4
print(entries(table.move({ 1, 2, 3 }, 1, 3, 3))) --> 1=1 2=2 3=1 4=2 5=3
print(entries(table.move({ 1, 2, 3 }, 1, 3, -1))) --> 1=3 2=2 3=3 0=2 -1=1
print(entries(table.move({ 1, 2, 3 }, 1, 3, 10, { "kept" }))) --> 1=kept 10=1 11=2 12=3
print(entries(table.move({ 1 }, 2, 1, 5))) --> 1=1
print(entries(table.move({ [5] = "a", [1e9] = "b", [2.5] = "c" }, 1, 2e9, 100, { [200] = "gone" })))
--> 104=a 1000000099=b

-- The target is older than the values, and may have been marked already.
local target = table.create(40, false)
local function fresh()
	local source = {}
	for index = 1, 40 do source[index] = { index } end
	return source
end
table.move(fresh(), 1, 40, 1, target)
collectgarbage()
print(target[1][1], target[40][1]) --> 1	40
print(pcall(table.move, {}, -1, 2 ^ 31 - 1, 1))
--> false	invalid argument #3 to 'move' (too many elements to move)
print(pcall(table.move, {}, 1, 2, 2 ^ 31 - 1))
--> false	invalid argument #4 to 'move' (destination wrap around)
print(pcall(table.move, {}, 1, 1e9, 1)) --> false	table overflow
print(pcall(table.move, { 1 }, 1, 1, 1, table.freeze({})))
--> false	attempt to modify a readonly table
print(pcall(table.move, {}, 1, 1, 1, "target"))
--> false	invalid argument #5 to 'move' (table expected, got string)

-- A long range that is mostly empty clears the target's keys in it, and no others.
local scattered = { "a", [-7] = "b", [40] = "c", [41] = "d", [90] = "e", [0.5] = "f" }
print(entries(table.move(scattered, -10, 89, -9, { 1, 2, 3, [-9] = 4, [90] = 5, [91] = 6, [7.5] = 7 })))
--> -6=b 2=a 7.5=7 91=6 41=c 42=d
