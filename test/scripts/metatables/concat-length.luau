local function name(value)
	return if type(value) == "table" then "object" else value
end
local object = setmetatable({ 1, 2 }, {
	__concat = function(a, b) return `({name(a)} {name(b)})` end,
	__len = function() return 42 end,
})
print(object .. "a", 1 .. object, object .. object) --> (object a)	(1 object)	(object object)
print("a" .. "b" .. object .. "c" .. "d") --> ab(object cd)
print(#object, rawlen(object), #setmetatable({ 1 }, {})) --> 42	2	1
