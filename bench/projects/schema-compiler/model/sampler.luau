-- Makes up values that a type allows, to try generated code on.

local class = require("@packages/class")
local Random = require("@packages/random")

local SYLLABLES = { "ka", "ri", "mon", "tel", "ash", "or", "vey", "lu" }
local LONGEST_COLLECTION = 4

local Sampler = class("Sampler")

function Sampler:init(seed: number)
	self.random = Random.new(seed)
end

function Sampler:count(type: any, most: number): number
	return self.random:integer(type.low, math.clamp(most, type.low, type.high))
end

function Sampler:visitBoolean(): boolean
	return self.random:chance(0.5)
end

function Sampler:visitNumber(type: any): number
	if type.isInteger then
		return self.random:integer(type.low, type.high)
	end
	-- Quarters survive single precision.
	return self.random:integer(math.max(type.low, -1000) * 4, math.min(type.high, 1000) * 4) / 4
end

function Sampler:visitVector(): vector
	local random = self.random
	return vector.create(random:integer(-500, 500), random:integer(0, 64), random:integer(-500, 500)) / 2
end

function Sampler:visitString(type: any): string
	local length, text = self:count(type, 24), ""
	while #text < length do
		text ..= self.random:pick(SYLLABLES)
	end
	return text:sub(1, length)
end

function Sampler:visitList(type: any): { any }
	local items = {}
	for position = 1, self:count(type, LONGEST_COLLECTION) do
		items[position] = type.item:accept(self)
	end
	return items
end

function Sampler:visitMap(type: any): { [any]: any }
	local entries = {}
	for _ = 1, self:count(type, LONGEST_COLLECTION) do
		local key = type.key:accept(self)
		entries[key] = type.value:accept(self)
	end
	return entries
end

function Sampler:visitOptional(type: any): any?
	return if self.random:chance(0.7) then type.inner:accept(self) else nil
end

function Sampler:visitEnum(type: any): string
	return self.random:pick(type.members)
end

function Sampler:visitStruct(type: any): { [string]: any }
	local value = { tag = type.tag }
	for _, field in type.fields do
		value[field.name] = field.type:accept(self)
	end
	return value
end

function Sampler:visitUnion(type: any): { [string]: any }
	return self.random:pick(type.variants):accept(self)
end

return Sampler
