local Version = {}
function Version.__eq(a, b) return a.number == b.number and "truthy" end
function Version.__lt(a, b) return a.number < b.number or nil end
function Version.__le(a, b) return a.number <= b.number end
local function version(number, metatable) return setmetatable({ number = number }, metatable or Version) end
local function order(a, b)
	return a == b, a ~= b, a < b, a <= b, a > b, a >= b
end
print(order(version(1), version(2))) --> false	true	true	true	false	false
print(order(version(2), version(2))) --> true	false	false	true	false	true

-- Without __le, `a <= b` is `not (b < a)`.
local Strict = { __lt = Version.__lt }
print(order(version(1, Strict), version(1, Strict))) --> false	true	false	true	false	true

-- Both operands need the same function, though not the same metatable.
print(version(1) == version(1, { __eq = Version.__eq })) --> true
print(version(1) == version(1, { __eq = function() return true end }), version(1) == 1) --> false	false
print(pcall(order, version(1), version(1, { __lt = function() return true end }))) --> false	script:7: attempt to compare table < table

local never = setmetatable({}, { __eq = function() return false end })
print(never == never, rawequal(never, never)) --> false	true
