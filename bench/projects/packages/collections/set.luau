local Dictionary = require("./dictionary")

local Set = {}
Set.__index = Set

export type Set<T> = typeof(setmetatable({} :: { members: { [T]: true }, size: number }, Set))

function Set.new<T>(values: { T }?): Set<T>
	local self = setmetatable({ members = {}, size = 0 }, Set)
	for _, value in values or {} do
		self:add(value)
	end
	return self
end

-- Returns whether the value is new.
function Set.add<T>(self: Set<T>, value: T): boolean
	if self.members[value] then
		return false
	end
	self.members[value] = true
	self.size += 1
	return true
end

function Set.remove<T>(self: Set<T>, value: T)
	if self.members[value] then
		self.members[value] = nil
		self.size -= 1
	end
end

function Set.has<T>(self: Set<T>, value: T): boolean
	return self.members[value] == true
end

function Set.union<T>(self: Set<T>, other: Set<T>): Set<T>
	local result = Set.new(self:toArray())
	for value in other.members do
		result:add(value)
	end
	return result
end

function Set.difference<T>(self: Set<T>, other: Set<T>): Set<T>
	local result = Set.new()
	for value in self.members do
		if not other:has(value) then
			result:add(value)
		end
	end
	return result
end

function Set.toArray<T>(self: Set<T>): { T }
	return Dictionary.keys(self.members)
end

function Set.__len<T>(self: Set<T>): number
	return self.size
end

return Set
