-- Luau code that writes each type to a buffer and reads it back.

local class = require("@packages/class")
local Types = require("../model/types")
local Backend = require("./backend")

local RUNTIME = [[
local write, read = {}, {}
local bytes, cursor = buffer.create(4096), 0
local function advance(count: number): number
	cursor += count
	return cursor - count
end]]

local ENTRY_POINTS = [[
return {
	encode = function(name: string, value: any): string
		cursor = 0
		write[name](value)
		return buffer.readstring(bytes, 0, cursor)
	end,
	decode = function(name: string, packet: string): any
		buffer.writestring(bytes, 0, packet)
		cursor = 0
		return read[name]()
	end,
}]]

local Half = class("Half")

function Half:init(out: any)
	self.out, self.temporaries = out, 0
end

function Half:temporary(stem: string): string
	self.temporaries += 1
	return stem .. self.temporaries
end

-- Each visit emits statements that write the expression `value`.
local Writing = class("Writing", Half)

function Writing:raw(format: string, size: number, value: string)
	self.out:line(`buffer.write{format}(bytes, advance({size}), {value})`)
end

function Writing:visitBoolean(_, value: string)
	self:raw("u8", 1, `if {value} then 1 else 0`)
end

function Writing:visitNumber(type: any, value: string)
	if type.isBounded then
		self.out:line(`assert({value} >= {type.low} and {value} <= {type.high}, "not a {type}")`)
	end
	self:raw(type.format, type.bytes, value)
end

function Writing:visitVector(_, value: string)
	for _, axis in { "x", "y", "z" } do
		self:raw("f32", 4, `{value}.{axis}`)
	end
end

function Writing:visitString(type: any, value: string)
	type.count:accept(self, "#" .. value)
	self.out:line(`buffer.writestring(bytes, advance(#{value}), {value})`)
end

function Writing:visitList(type: any, value: string)
	local item = self:temporary("item")
	type.count:accept(self, "#" .. value)
	self.out:block(`for _, {item} in {value} do`, "end", function()
		type.item:accept(self, item)
	end)
end

function Writing:visitMap(type: any, value: string)
	local count, key, item = self:temporary("count"), self:temporary("key"), self:temporary("item")
	self.out:line(`local {count} = 0`):line(`for _ in {value} do {count} += 1 end`)
	type.count:accept(self, count)
	self.out:block(`for {key}, {item} in {value} do`, "end", function()
		type.key:accept(self, key)
		type.value:accept(self, item)
	end)
end

function Writing:visitOptional(type: any, value: string)
	self:visitBoolean(nil, `{value} ~= nil`)
	self.out:block(`if {value} ~= nil then`, "end", function()
		type.inner:accept(self, value)
	end)
end

function Writing:visitStruct(type: any, value: string)
	self.out:line(`write.{type}({value})`)
end

Writing.visitEnum = Writing.visitStruct
Writing.visitUnion = Writing.visitStruct

-- Each visit emits statements that assign what is read to `target`.
local Reading = class("Reading", Half)

local function raw(format: string, size: number): string
	return string.format("buffer.read%s(bytes, advance(%d))", format, size)
end

function Reading:declared(stem: string, type: any): string
	local name = self:temporary(stem)
	self.out:line(`local {name}`)
	type:accept(self, name)
	return name
end

function Reading:visitBoolean(_, target: string)
	self.out:line(`{target} = {raw("u8", 1)} == 1`)
end

function Reading:visitNumber(type: any, target: string)
	self.out:line(`{target} = {raw(type.format, type.bytes)}`)
end

function Reading:visitVector(_, target: string)
	self.out:line(`{target} = vector.create({table.concat(table.create(3, raw("f32", 4)), ", ")})`)
end

function Reading:visitString(type: any, target: string)
	local length = self:declared("length", type.count)
	self.out:line(`{target} = buffer.readstring(bytes, advance({length}), {length})`)
end

function Reading:visitList(type: any, target: string)
	local count, index = self:declared("count", type.count), self:temporary("index")
	self.out:line(`{target} = table.create({count})`)
	self.out:block(`for {index} = 1, {count} do`, "end", function()
		type.item:accept(self, `{target}[{index}]`)
	end)
end

function Reading:visitMap(type: any, target: string)
	local count = self:declared("count", type.count)
	self.out:line(target .. " = {}"):block(`for _ = 1, {count} do`, "end", function()
		type.value:accept(self, `{target}[{self:declared("key", type.key)}]`)
	end)
end

function Reading:visitOptional(type: any, target: string)
	self.out:block(`if {raw("u8", 1)} == 1 then`, "end", function()
		type.inner:accept(self, target)
	end)
end

function Reading:visitStruct(type: any, target: string)
	self.out:line(`{target} = read.{type}()`)
end

Reading.visitEnum = Reading.visitStruct
Reading.visitUnion = Reading.visitStruct

local Codec = class("Codec", Backend)

function Codec:prologue()
	Backend.prologue(self)
	self.out:line(RUNTIME)
end

function Codec:declareStruct(type: any)
	local out = self.out
	out:block(`function write.{type}(value)`, "end", function()
		local writing = Writing.new(out)
		for _, field in type.fields do
			field.type:accept(writing, "value." .. field.name)
		end
	end)
	out:block(`function read.{type}()`, "end", function()
		local reading = Reading.new(out)
		out:line(if type.tag then `local value = \{ tag = "{type.tag}" }` else "local value = {}")
		for _, field in type.fields do
			field.type:accept(reading, "value." .. field.name)
		end
		out:line("return value")
	end)
end

function Codec:declareChoice(type: any)
	local out, isUnion = self.out, type:isA(Types.Union)
	out:block("do", "end", function()
		out:line(`local names = \{ "{table.concat(type.tags or type.members, '", "')}" }`)
		out:block(`function write.{type}(value)`, "end", function()
			local name = if isUnion then "value.tag" else "value"
			Writing.new(out):raw("u8", 1, `(assert(table.find(names, {name}), "not a {type}"))`)
			if isUnion then
				out:line(`write["{type}" .. value.tag](value)`)
			end
		end)
		out:block(`function read.{type}()`, "end", function()
			local name = `names[{raw("u8", 1)}]`
			out:line(if isUnion then `return read["{type}" .. {name}]()` else `return {name}`)
		end)
	end)
end

function Codec:declare(type: any)
	if type:isA(Types.Struct) then
		self:declareStruct(type)
	else
		self:declareChoice(type)
	end
end

function Codec:epilogue()
	self.out:line(ENTRY_POINTS)
end

return Codec
