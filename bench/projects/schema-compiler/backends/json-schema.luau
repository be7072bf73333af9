-- A JSON Schema, for the tools that log and replay messages.

local class = require("@packages/class")
local Collections = require("@packages/collections")
local Json = require("@packages/json")
local Types = require("../model/types")
local Backend = require("./backend")

local Array, Dictionary = Collections.Array, Collections.Dictionary

type Node = { [string]: any }

local JsonSchema = class("JsonSchema", Backend)

local function reference(type: any): Node
	return { ["$ref"] = "#/$defs/" .. type.label }
end

function JsonSchema:visitBoolean(): Node
	return { type = "boolean" }
end

function JsonSchema:visitNumber(type: any): Node
	local limits = if type.isInteger or type.isBounded then { minimum = type.low, maximum = type.high } else nil
	return Dictionary.merge({ type = if type.isInteger then "integer" else "number" }, limits)
end

function JsonSchema:visitVector(): Node
	return { type = "array", items = { type = "number" }, minItems = 3, maxItems = 3 }
end

function JsonSchema:visitString(type: any): Node
	return { type = "string", minLength = type.low, maxLength = type.high }
end

function JsonSchema:visitList(type: any): Node
	return { type = "array", items = type.item:accept(self), minItems = type.low, maxItems = type.high }
end

function JsonSchema:visitMap(type: any): Node
	return { type = "object", additionalProperties = type.value:accept(self), maxProperties = type.high }
end

function JsonSchema:visitOptional(type: any): Node
	return type.inner:accept(self)
end

function JsonSchema:visitStruct(type: any): Node
	return reference(type)
end

JsonSchema.visitEnum = JsonSchema.visitStruct
JsonSchema.visitUnion = JsonSchema.visitStruct

function JsonSchema:define(type: any): Node
	if type:isA(Types.Enum) then
		return { enum = type.members }
	elseif type:isA(Types.Union) then
		return { oneOf = Array.map(type.variants, reference) }
	end
	local properties, required = { tag = type.tag and { const = type.tag } }, {}
	for _, field in type.fields do
		properties[field.name] = Dictionary.merge(field.type:accept(self), { description = field.doc })
		if not field.type:isA(Types.Optional) then
			table.insert(required, field.name)
		end
	end
	return { type = "object", properties = properties, required = required }
end

function JsonSchema:generate(): string
	local definitions = {}
	for _, type in self.schema.types do
		definitions[type.label] = Dictionary.merge(self:define(type), { description = type.doc })
	end
	local bodies = Array.pluck(self.schema.messages, "body")
	return Json.encode({ ["$defs"] = definitions, oneOf = Array.map(bodies, reference) }, "  ") .. "\n"
end

return JsonSchema
