local metatable = {}
local object = setmetatable({}, metatable)
print(getmetatable(object) == metatable, getmetatable({}), getmetatable(1), getmetatable(nil))
--> true	nil	nil	nil
print(select(2, pcall(getmetatable, object)) == metatable) --> true
print(setmetatable(object, nil) == object, getmetatable(object)) --> true	nil
print(select(2, pcall(setmetatable, object, metatable)) == object, getmetatable(object) == metatable)
--> true	true

metatable.__metatable = false
print(getmetatable(object), pcall(getmetatable, object)) --> false	true	false
print(pcall(function() setmetatable(object, {}) end))
--> false	script:12: cannot change a protected metatable
print(pcall(function() setmetatable(table.freeze({}), {}) end))
--> false	attempt to modify a readonly table
print(pcall(setmetatable, {}))
--> false	missing argument #2 to 'setmetatable' (nil or table expected)
print(pcall(setmetatable, {}, 1))
--> false	invalid argument #2 to 'setmetatable' (nil or table expected, got number)
print(pcall(setmetatable, 1, {}))
--> false	invalid argument #1 to 'setmetatable' (table expected, got number)
print(pcall(getmetatable)) --> false	missing argument #1
