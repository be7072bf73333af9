-- Type declarations, for Luau and for TypeScript.

local class = require("@packages/class")
local Array = require("@packages/collections/array")
local Dictionary = require("@packages/collections/dictionary")
local Case = require("@packages/text/case")
local Types = require("../model/types")
local Backend = require("./backend")

local Declarations = class("Declarations", Backend)

local function constant(text: string): () -> string
	return function()
		return text
	end
end

local function label(_, type: any): string
	return type.label
end

Declarations.visitBoolean = constant("boolean")
Declarations.visitNumber = constant("number")
Declarations.visitString = constant("string")
Declarations.visitEnum = label
Declarations.visitStruct = label
Declarations.visitUnion = label

function Declarations:declare(type: any)
	self:comment(type.doc)
	if type:isA(Types.Struct) then
		self.out:block(`export type {type.label} = \{`, "}", function()
			if type.tag then
				self.out:line(`tag: "{type.tag}",`)
			end
			for _, field in type.fields do
				self:comment(field.doc)
				self.out:line(`{field.name}: {field.type:accept(self)},`)
			end
		end)
		return
	end
	local options = if type:isA(Types.Union)
		then Array.pluck(type.variants, "label")
		else Array.map(type.members, function(member)
			return string.format("%q", member)
		end)
	self.out:line(`export type {type.label} = {table.concat(options, " | ")}`)
end

local LuauTypes = class("LuauTypes", Declarations)

LuauTypes.visitVector = constant("vector")

function LuauTypes:visitList(type: any): string
	return "{ " .. type.item:accept(self) .. " }"
end

function LuauTypes:visitMap(type: any): string
	return ("{ [%s]: %s }"):format(type.key:accept(self), type.value:accept(self))
end

function LuauTypes:visitOptional(type: any): string
	return type.inner:accept(self) .. "?"
end

function LuauTypes:epilogue()
	self.out:line("return {}")
end

local TypeScript = class("TypeScript", Declarations)

TypeScript.indent = "  "
TypeScript.commentPrefix = "// "
TypeScript.visitVector = constant("[x: number, y: number, z: number]")

function TypeScript:visitList(type: any): string
	return `Array<{type.item:accept(self)}>`
end

function TypeScript:visitMap(type: any): string
	return `Map<{type.key:accept(self)}, {type.value:accept(self)}>`
end

function TypeScript:visitOptional(type: any): string
	return `{type.inner:accept(self)} | undefined`
end

function TypeScript:epilogue()
	for name, value in Dictionary.sorted(self.schema.constants) do
		self.out:line(`export const {Case.snake(name):upper()} = {value};`)
	end
	for _, sender in { "client", "server" } do
		self.out:blank():block(`export interface {Case.pascal(sender)}Messages \{`, "}", function()
			for _, message in self.schema.messages do
				if message.sender == sender then
					self.out:line(`{Case.camel(message.body.label)}(message: {message.body}): void;`)
				end
			end
		end)
	end
end

return { LuauTypes = LuauTypes, TypeScript = TypeScript }
