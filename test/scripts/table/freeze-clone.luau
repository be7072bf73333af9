local original = setmetatable({ 1, 2, key = "value" }, {})
print(table.isfrozen(original), table.freeze(original) == original, table.isfrozen(original))
--> false	true	true
local copy = table.clone(original)
copy.key = "changed"
print(table.isfrozen(copy), #copy, original.key, getmetatable(copy) == getmetatable(original))
--> false	2	value	true
table.clear(copy)
print(next(copy), #copy, #original) --> nil	0	2

local protected = setmetatable({}, { __metatable = "locked" })
print(pcall(table.freeze, original))
--> false	invalid argument #1 to 'freeze' (table is already frozen)
print(pcall(table.freeze, protected))
--> false	invalid argument #1 to 'freeze' (table has a protected metatable)
print(pcall(table.clone, protected))
--> false	invalid argument #1 to 'clone' (table has a protected metatable)
print(pcall(table.clear, original)) --> false	attempt to modify a readonly table
print(pcall(table.isfrozen, 1))
--> false	invalid argument #1 to 'isfrozen' (table expected, got number)
