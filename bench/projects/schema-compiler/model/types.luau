-- The types of a schema, once names are resolved. Each knows its size on the wire.

local class = require("@packages/class")
local Array = require("@packages/collections/array")

export type Field = { name: string, type: any, doc: string? }

local Type = class("Type")

function Type:accept(visitor: any, ...: any): ...any
	return visitor["visit" .. self:className()](visitor, self, ...)
end

function Type:size(): (number, number)
	return self.bytes, self.bytes
end

function Type:__tostring(): string
	return self.label
end

local Boolean = class("Boolean", Type)

function Boolean:init()
	self.label, self.bytes = "bool", 1
end

local Vector = class("Vector", Type)

function Vector:init()
	self.label, self.bytes = "vector", 12
end

local Number = class("Number", Type)

function Number:init(format: string, low: number?, high: number?)
	local bits = tonumber(format:sub(2)) :: number
	self.format, self.bytes = format, bits // 8
	self.isInteger = format:sub(1, 1) ~= "f"
	self.least = if format:sub(1, 1) == "u" then 0 else -2 ^ (bits - 1)
	self.most = self.least + 2 ^ bits - 1
	self.low, self.high = low or self.least, high or self.most
	self.isBounded = low ~= nil or high ~= nil
	self.label = if self.isBounded then `{format}({self.low}..{self.high})` else format
end

-- Whatever is written as a count and then that many items.
local Counted = class("Counted", Type)

function Counted:init(low: number?, high: number?)
	self.low, self.high = low or 0, high or 65535
	self.count = Number.new(if self.high < 256 then "u8" else "u16", self.low, self.high)
end

function Counted:size(): (number, number)
	local least, most = self:itemSize()
	return self.count.bytes + least * self.low, self.count.bytes + most * self.high
end

local String = class("String", Counted)

function String:init(low: number?, high: number?)
	Counted.init(self, low, high)
	self.label = `string({self.low}..{self.high})`
end

function String:itemSize(): (number, number)
	return 1, 1
end

local List = class("List", Counted)

function List:init(item: any, low: number?, high: number?)
	Counted.init(self, low, high)
	self.item = item
	self.label = `{item}[{self.low}..{self.high}]`
end

function List:itemSize(): (number, number)
	return self.item:size()
end

local Map = class("Map", Counted)

function Map:init(key: any, value: any, high: number?)
	Counted.init(self, 0, high)
	self.key, self.value = key, value
	self.label = `map<{key}, {value}>`
end

function Map:itemSize(): (number, number)
	local leastKey, mostKey = self.key:size()
	local leastValue, mostValue = self.value:size()
	return leastKey + leastValue, mostKey + mostValue
end

local Optional = class("Optional", Type)

function Optional:init(inner: any)
	self.inner, self.label = inner, `{inner}?`
end

function Optional:size(): (number, number)
	return 1, 1 + select(2, self.inner:size())
end

-- Whatever has a name of its own in generated code.
local Declared = class("Declared", Type)

function Declared:init(label: string, doc: string?)
	self.label, self.doc = label, doc
end

local Enum = class("Enum", Declared)

function Enum:init(label: string, doc: string?, members: { string })
	Declared.init(self, label, doc)
	self.members, self.bytes = members, 1
end

local Struct = class("Struct", Declared)

function Struct:init(label: string, doc: string?, fields: { Field })
	Declared.init(self, label, doc)
	self.fields = fields
end

function Struct:size(): (number, number)
	local least, most = 0, 0
	for _, field in self.fields do
		local low, high = field.type:size()
		least += low
		most += high
	end
	return least, most
end

local Union = class("Union", Declared)

function Union:init(label: string, doc: string?, variants: { any })
	Declared.init(self, label, doc)
	self.variants = variants
	self.tags = Array.pluck(variants, "tag")
end

function Union:size(): (number, number)
	local least, most = math.huge, 0
	for _, variant in self.variants do
		local low, high = variant:size()
		least, most = math.min(least, low), math.max(most, high)
	end
	return least + 1, most + 1
end

return {
	Boolean = Boolean,
	Declared = Declared,
	Enum = Enum,
	List = List,
	Map = Map,
	Number = Number,
	Optional = Optional,
	String = String,
	Struct = Struct,
	Union = Union,
	Vector = Vector,
}
