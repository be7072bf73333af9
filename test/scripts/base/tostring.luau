local function shown(text) return setmetatable({}, { __tostring = function() return text end }) end
local function fast(value) return tostring(value) end
print(fast(nil), fast(true), fast(false), fast(1.5), fast("text"), fast(-12i), fast(vector.one))
--> nil	true	false	1.5	text	-12	1, 1, 1
print(pcall(tostring, nil)) --> true	nil
print(pcall(tostring, integer.minsigned)) --> true	-9223372036854775808
print(pcall(tostring)) --> false	missing argument #1
print(fast(shown("custom")), type(fast(shown(5)))) --> custom	string
print(pcall(tostring, shown({}))) --> false	'__tostring' must return a string

local object = {}
print(#fast(object), #fast(print), #fast(newproxy()), #fast(coroutine.create(print)))
--> 25	28	28	26
print(fast(object) == fast(object), fast(object) == fast({})) --> true	false
print(1, shown("two"), nil) --> 1	two	nil
print() --> 
print(_VERSION, _G._G == _G) --> Luau	true
