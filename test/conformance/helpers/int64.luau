-- A host type with every arithmetic and comparison metamethod. The script stays far below 2^53.
local host = ...
local values = setmetatable({}, { __mode = "k" })
local metatable = { __type = "int64" }

function int64(number)
	local object = host.newUserdata(metatable)
	values[object] = (math.modf(number))
	return object
end

local function lift(operation, wrap)
	return function(a, b)
		return wrap(operation(values[a] or a, values[b] or b))
	end
end

for event, operation in
	{
		__add = function(a, b) return a + b end,
		__sub = function(a, b) return a - b end,
		__mul = function(a, b) return a * b end,
		__div = function(a, b) return a / b end,
		__idiv = function(a, b) return a // b end,
		__mod = math.fmod,
		__pow = math.pow,
		__unm = function(a) return -a end,
	}
do
	metatable[event] = lift(operation, int64)
end

function metatable.__eq(a, b) return values[a] == values[b] end
function metatable.__lt(a, b) return values[a] < values[b] end
function metatable.__le(a, b) return values[a] <= values[b] end
function metatable.__tostring(a) return tostring(values[a]) end

function metatable.__index(object, key)
	assert(key == "value", "unknown field")
	return values[object]
end

function metatable.__newindex(object, key, number)
	assert(key == "value", "unknown field")
	values[object] = (math.modf(number))
end
