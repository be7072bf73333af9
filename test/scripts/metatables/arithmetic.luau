local metatable = {}
for _, event in { "add", "sub", "mul", "div", "idiv", "mod", "pow", "unm" } do
	metatable["__" .. event] = function(a, b)
		return `{event}({type(a)},{type(b)})`, "dropped"
	end
end
local object = setmetatable({}, metatable)
local function all(a, b)
	return a + b, a - b, a * b, a / b, a // b, a % b, a ^ b
end
print(all(object, 1)) --> add(table,number)	sub(table,number)	mul(table,number)	div(table,number)	idiv(table,number)	mod(table,number)	pow(table,number)
print(all("text", object)) --> add(string,table)	sub(string,table)	mul(string,table)	div(string,table)	idiv(string,table)	mod(string,table)	pow(string,table)
print(object + 1, object // 2, 1 - object, 2 / object, -object) --> add(table,number)	idiv(table,number)	sub(number,table)	div(number,table)	unm(table,table)

-- The left operand's comes first.
local other = setmetatable({}, { __add = function() return "other" end })
print(other + object, object + other, other * object) --> other	add(table,table)	mul(table,table)

-- A site that has seen only numbers.
local function add(a, b) return a + b end
for i = 1, 50 do add(i, i) end
print(add(other, 1), add(setmetatable({}, { __add = function() end }), 1)) --> other	nil

local v = vector.create(2, 4, 8)
print(v + v, v - vector.one, v * 2, 8 / v, v // 3, -v, v * v) --> 4, 8, 16	1, 3, 7	4, 8, 16	4, 2, 1	0, 1, 2	-2, -4, -8	4, 16, 64
