local class = require("@packages/class")
local Strings = require("@packages/text/strings")
local Diagnostics = require("../diagnostics")
local Tree = require("./tree")
local tokenise = require("./lexer")

local Parser = class("Parser")

function Parser:init(file: string, source: string)
	self.file = file
	self.tokens = tokenise(file, source)
	self.position = 1
end

function Parser:peek()
	return self.tokens[self.position]
end

function Parser:place(): Tree.Place
	local token = self:peek()
	return { file = self.file, line = token.line, column = token.column }
end

function Parser:accept(kind: string): string?
	local token = self:peek()
	if token.kind ~= kind then
		return nil
	end
	self.position += 1
	return token.text
end

function Parser:expect(kind: string): string
	return self:accept(kind)
		or Diagnostics.raise(self:place(), `expected '{kind}', found '{self:peek().text}'`)
end

function Parser:list<T>(opening: string, closing: string, item: (any) -> T): { T }
	local items = {}
	self:expect(opening)
	while not self:accept(closing) do
		table.insert(items, item(self))
		if self:peek().kind ~= closing then
			self:expect(",")
		end
	end
	return items
end

function Parser:optionalList<T>(opening: string, closing: string, item: (any) -> T): { T }
	return if self:peek().kind == opening then self:list(opening, closing, item) else {}
end

function Parser:identifier(): string
	return self:expect("name")
end

function Parser:doc(): string?
	local lines = {}
	while self:peek().kind == "doc" do
		table.insert(lines, Strings.trim(self:expect("doc"):sub(4)))
	end
	return if #lines > 0 then table.concat(lines, " ") else nil
end

function Parser:bound(): Tree.Bound?
	local digits = self:accept("number")
	return if digits then tonumber(digits) else self:accept("name")
end

function Parser:range(closing: string): Tree.Range
	local low = self:bound()
	local high = if self:accept("..") then self:bound() else low
	self:expect(closing)
	return { low = low, high = high }
end

function Parser:type(): Tree.Type
	local place = self:place()
	local node: any = { kind = "named", name = self:identifier(), place = place }
	node.arguments = self:optionalList("<", ">", Parser.type)
	if self:accept("(") then
		node.range = self:range(")")
	end
	while true do
		if self:accept("?") then
			node = { kind = "optional", inner = node, place = place }
		elseif self:accept("[") then
			node = { kind = "array", inner = node, range = self:range("]"), place = place }
		else
			return node
		end
	end
end

function Parser:field(): Tree.Field
	local doc, place, name = self:doc(), self:place(), self:identifier()
	self:expect(":")
	return { name = name, type = self:type(), doc = doc, place = place }
end

function Parser:variant(): Tree.Variant
	local doc, place, name = self:doc(), self:place(), self:identifier()
	local fields = self:optionalList("{", "}", Parser.field)
	return { name = name, fields = fields, doc = doc, place = place }
end

function Parser:attributes(): { [string]: any }
	local attributes = {}
	while self:accept("@") do
		local name = self:identifier()
		attributes[name] = self:optionalList("(", ")", Parser.bound)[1] or true
	end
	return attributes
end

-- What follows a declaration's keyword and name.
local BODIES: { [string]: (parser: any, node: any) -> () } = {
	const = function(parser, node)
		parser:expect("=")
		node.value = tonumber(parser:expect("number"))
	end,
	type = function(parser, node)
		parser:expect("=")
		node.type = parser:type()
	end,
	enum = function(parser, node)
		node.members = parser:list("{", "}", Parser.identifier)
	end,
	struct = function(parser, node)
		node.parameters = parser:optionalList("<", ">", Parser.identifier)
		node.base = parser:accept("extends") and parser:identifier()
		node.fields = parser:list("{", "}", Parser.field)
	end,
	union = function(parser, node)
		node.variants = parser:list("{", "}", Parser.variant)
	end,
	event = function(parser, node)
		parser:expect("from")
		node.sender = parser:identifier()
		node.fields = parser:list("{", "}", Parser.field)
	end,
	call = function(parser, node)
		node.fields = parser:list("(", ")", Parser.field)
		parser:expect("->")
		node.result = parser:type()
	end,
}

function Parser:declaration(): Tree.Declaration
	local doc, attributes = self:doc(), self:attributes()
	local place, token = self:place(), self:peek()
	local body = BODIES[token.kind]
	if not body then
		Diagnostics.raise(place, `expected a declaration, found {token.text}`)
	end
	local node = { kind = self:expect(token.kind), doc = doc, attributes = attributes, place = place }
	node.name = self:identifier()
	body(self, node)
	return node
end

return function(name: string, source: string): Tree.File
	local parser = Parser.new(name, source)
	local file = { name = name, imports = {}, declarations = {} }
	while parser:accept("import") do
		table.insert(file.imports, parser:expect("string"):sub(2, -2))
	end
	while not parser:accept("end") do
		table.insert(file.declarations, parser:declaration())
	end
	return file
end
