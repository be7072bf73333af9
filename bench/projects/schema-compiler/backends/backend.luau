-- What every backend has: a writer, and the walk over a schema's declared types.

local class = require("@packages/class")
local Text = require("@packages/text")

local Backend = class("Backend")

Backend.indent = "\t"
Backend.commentPrefix = "-- "

function Backend:init(schema: any)
	self.schema = schema
	self.out = Text.Writer.new(self.indent)
end

function Backend:comment(text: string?)
	for _, line in Text.Strings.wrap(text or "", 80) do
		self.out:line(self.commentPrefix .. line)
	end
end

function Backend:prologue()
	self:comment("Generated from the schema. Changes made here will be lost.")
end

function Backend:epilogue() end

function Backend:generate(): string
	self:prologue()
	for _, type in self.schema.types do
		self.out:blank()
		self:declare(type)
	end
	self.out:blank()
	self:epilogue()
	return tostring(self.out)
end

return Backend
