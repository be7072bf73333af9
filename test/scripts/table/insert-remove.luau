local list = {}
for index = 1, 4 do table.insert(list, index) end
pcall(table.insert, list, "last")
table.insert(list, 1, "first")
table.insert(list, 4, "middle")
print(#list, unpack(list)) --> 7	first	1	2	middle	3	4	last
print(table.remove(list), table.remove(list, 1), table.remove(list, 3), #list, unpack(list))
--> last	first	middle	4	1	2	3	4
print(select("#", table.remove({})), select("#", table.remove(list, 0)), select("#", table.remove(list, 5)))
--> 0	0	0
table.insert(list, 10, "far")
table.insert(list, -1, "negative")
print(#list, list[10], list[-1]) --> 4	far	negative

local long = table.create(64, "old")
table.insert(long, 2, "new")
print(#long, long[2], long[3], table.remove(long, 1), long[1], long[64], long[65])
--> 65	new	old	old	new	old	nil
print(pcall(function() table.insert(table.freeze({}), 1) end))
--> false	attempt to modify a readonly table
print(pcall(table.remove, table.freeze({ 1 }))) --> false	attempt to modify a readonly table
print(pcall(table.insert, list)) --> false	wrong number of arguments to 'insert'
print(pcall(table.insert, list, 1, 2, 3)) --> false	wrong number of arguments to 'insert'
print(pcall(table.insert, list, "where", 2))
--> false	invalid argument #2 to 'insert' (number expected, got string)
print(pcall(table.insert, nil, 1))
--> false	invalid argument #1 to 'insert' (table expected, got nil)
