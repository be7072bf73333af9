-- The host types `vec2` and `vertex`, whose members go through __index, __newindex and __namecall.
local host = ...
local fields = setmetatable({}, { __mode = "k" })

local function defineType(name, properties, methods)
	local metatable = { __type = name }
	function metatable.__index(object, key)
		return fields[object][key] or properties[key](object)
	end
	function metatable.__newindex(object, key, value)
		assert(typeof(value) == typeof(fields[object][key]), `{key} cannot be set to that`)
		fields[object][key] = value
	end
	function metatable.__namecall(...)
		return methods[host.methodName()](...)
	end
	return metatable
end

local function new(metatable, contents)
	local object = host.newUserdata(metatable)
	fields[object] = contents
	return object
end

local Vec2 = defineType("vec2", {
	Magnitude = function(a) return math.sqrt(a:Dot(a)) end,
	Unit = function(a) return vec2(a.X / a.Magnitude, a.Y / a.Magnitude) end,
	sizeof = function() return 2 * 4 end,
}, {
	Dot = function(a, b) return a.X * b.X + a.Y * b.Y end,
	Min = function(a, b) return vec2(math.min(a.X, b.X), math.min(a.Y, b.Y)) end,
	Clone = function(a) return vec2(a.X, a.Y) end,
	Reenter = function(a)
		host.threadGlobals().reenterCallback()
		return a.X + a.Y
	end,
})
function Vec2.__add(a, b) return vec2(a.X + b.X, a.Y + b.Y) end
function Vec2.__sub(a, b) return vec2(a.X - b.X, a.Y - b.Y) end
function Vec2.__mul(a, b) return vec2(a.X * b.X, a.Y * b.Y) end
function Vec2.__div(a, b) return vec2(a.X / b.X, a.Y / b.Y) end
function Vec2.__unm(a) return vec2(-a.X, -a.Y) end

function vec2(x, y)
	return new(Vec2, { X = x, Y = y })
end

local Vertex = defineType("vertex", {
	sizeof = function() return 8 * 4 end,
}, {
	Clone = function(a) return vertex(a.pos, a.normal, a.uv) end,
})

function vertex(pos, normal, uv)
	return new(Vertex, { pos = pos, normal = normal, uv = uv:Clone() })
end
