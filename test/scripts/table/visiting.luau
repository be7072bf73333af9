local list = { "a", "b", "c", key = "value", [7.5] = true }
print(table.getn(list), table.maxn(list), table.maxn({}), table.maxn({ [-3] = 1 }), table.maxn({ 1, nil, 3, nil }))
--> 3	7.5	0	0	3
table.foreachi(list, print)
--> 1	a
--> 2	b
--> 3	c
table.foreach(list, print)
--> 1	a
--> 2	b
--> 3	c
--> key	value
--> 7.5	true
print(table.foreachi(list, function(index, value) return if index == 2 then value else nil end))
--> b
print(table.foreach(list, function() return false end)) --> false
print(select("#", table.foreach(list, function(key) list[key] = nil collectgarbage() end)), next(list))
--> 0	nil
print(pcall(table.foreach, {})) --> false	missing argument #2 to 'foreach' (function expected)
print(pcall(table.foreachi, nil, print))
--> false	invalid argument #1 to 'foreachi' (table expected, got nil)
