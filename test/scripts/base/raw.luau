local function never() error("a metamethod ran") end
local hooks = { __index = never, __newindex = never, __len = never, __eq = never }
local object, other = setmetatable({ 1, 2 }, hooks), setmetatable({}, hooks)
print(rawget(object, 1), rawget(object, "absent"), rawget(object, nil), pcall(rawget, object, 2))
--> 1	nil	nil	true	2
print(rawget(rawset(object, "key", "fast"), "key")) --> fast
print(rawget(select(2, pcall(rawset, object, "key", "ordinary")), "key")) --> ordinary
print(rawlen(object), rawlen("four"), pcall(rawlen, object)) --> 2	4	true	2
print(rawequal(object, other), rawequal(object, object), rawequal(0 / 0, 0 / 0))
--> false	true	false
print(pcall(rawequal, object, other)) --> true	false
print(pcall(function() rawset(object, nil, 1) end)) --> false	table index is nil
print(pcall(function() rawset(object, 0 / 0, 1) end)) --> false	table index is NaN
print(pcall(function() rawset(object, vector.create(0, 0 / 0), 1) end))
--> false	table index contains NaN
print(pcall(function() rawset(table.freeze({}), 1, 1) end))
--> false	attempt to modify a readonly table
print(pcall(rawset, object, 1)) --> false	missing argument #3
print(pcall(rawget, object)) --> false	missing argument #2
print(pcall(rawget, "text", 1))
--> false	invalid argument #1 to 'rawget' (table expected, got string)
print(pcall(rawlen, 1)) --> false	invalid argument #1 to 'rawlen' (table or string expected)
print(pcall(rawequal, 1)) --> false	missing argument #2
