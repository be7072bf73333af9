-- Classes with single inheritance. A method is found through a chain of `__index` tables.

export type Class = { name: string, super: Class?, [any]: any }

local METAMETHODS = { "__tostring", "__eq", "__lt", "__le", "__len", "__call", "__iter" }

local Object = { name = "Object" }
Object.__index = Object

function Object:init() end

function Object:extend(name: string): Class
	local class = { name = name, super = self }
	class.__index = class
	-- Metamethods are looked up raw, so they are not inherited unless copied.
	for _, key in METAMETHODS do
		class[key] = rawget(self, key)
	end
	function class.new(...)
		local instance = setmetatable({}, class)
		instance:init(...)
		return instance
	end
	return setmetatable(class, { __index = self })
end

function Object:isA(class: Class): boolean
	local current = getmetatable(self)
	while current do
		if rawequal(current, class) then
			return true
		end
		current = rawget(current, "super")
	end
	return false
end

function Object:className(): string
	return getmetatable(self).name
end

function Object:__tostring(): string
	return `<{self:className()}>`
end

return function(name: string, parent: Class?): Class
	return (parent or Object):extend(name)
end
