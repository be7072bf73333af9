-- Turns syntax trees into types: resolves names, instantiates generics and checks the rules.

local class = require("@packages/class")
local Collections = require("@packages/collections")
local Case = require("@packages/text/case")
local plural = require("@packages/text/strings").plural
local Diagnostics = require("../diagnostics")
local Tree = require("../syntax/tree")
local Types = require("./types")

local Array, OrderedMap, Set = Collections.Array, Collections.OrderedMap, Collections.Set

export type Message = { id: number, sender: string, reliable: boolean, body: any }
export type Schema = { types: { any }, messages: { Message }, constants: { [string]: number } }
type Scope = { [string]: any }

local NUMBERS = { "u8", "u16", "u32", "i8", "i16", "i32", "f32", "f64" }
local LARGEST_UNRELIABLE = 900

local Resolver = class("Resolver")

function Resolver:init()
	self.declarations = OrderedMap.new()
	self.types = OrderedMap.new()
	self.resolving = Set.new()
	self.constants = {}
	self.messages = {}
end

function Resolver:declare(node: Tree.Declaration)
	local earlier = self.declarations:get(node.name)
	if earlier then
		local hint = `first in {earlier.place.file} on line {earlier.place.line}`
		Diagnostics.raise(node.place, `{node.name} is declared twice`, hint)
	end
	self.declarations:set(node.name, node)
	if node.kind == "const" then
		self.constants[node.name] = node.value
	end
end

function Resolver:bounds(node: any): (number?, number?)
	local function evaluate(bound: Tree.Bound?): number?
		if type(bound) ~= "string" then
			return bound
		end
		return self.constants[bound] or Diagnostics.raise(node.place, `no constant is named {bound}`)
	end
	local range = node.range or {}
	local low, high = evaluate(range.low), evaluate(range.high)
	if low and high and low > high then
		Diagnostics.raise(node.place, `the range {low}..{high} is empty`)
	end
	return low, high
end

function Resolver:builtin(node: any, arguments: { any }): any?
	local name, low, high = node.name, self:bounds(node)
	if table.find(NUMBERS, name) then
		local number = Types.Number.new(name, low, high)
		if number.low < number.least or number.high > number.most then
			Diagnostics.raise(node.place, `{name} cannot hold {number.low}..{number.high}`)
		end
		return number
	elseif name == "string" then
		return Types.String.new(low, high)
	elseif name == "bool" then
		return Types.Boolean.new()
	elseif name == "vector" then
		return Types.Vector.new()
	elseif name == "map" and #arguments == 2 then
		return Types.Map.new(arguments[1], arguments[2], high)
	end
	return nil
end

function Resolver:type(node: Tree.Type, scope: Scope): any
	if node.kind == "optional" then
		return Types.Optional.new(self:type(node.inner, scope))
	elseif node.kind == "array" then
		return Types.List.new(self:type(node.inner, scope), self:bounds(node))
	end
	local arguments = Array.map(node.arguments, function(argument)
		return self:type(argument, scope)
	end)
	return scope[node.name]
		or self:builtin(node, arguments)
		or self:named(node.name, arguments, node.place)
end

function Resolver:fields(nodes: { Tree.Field }, scope: Scope, inherited: { Types.Field }?)
	local fields = table.clone(inherited or {})
	local names = Set.new(Array.pluck(fields, "name"))
	for _, node in nodes do
		if not names:add(node.name) then
			Diagnostics.raise(node.place, `there is a field {node.name} already`)
		end
		table.insert(fields, { name = node.name, type = self:type(node.type, scope), doc = node.doc })
	end
	return fields
end

function Resolver:build(node: any, label: string, scope: Scope): any
	if node.kind == "type" then
		return self:type(node.type, scope)
	elseif node.kind == "enum" then
		return Types.Enum.new(label, node.doc, node.members)
	elseif node.kind == "union" then
		local variants = Array.map(node.variants, function(variant)
			local struct = Types.Struct.new(label .. variant.name, variant.doc, self:fields(variant.fields, scope))
			struct.tag = variant.name
			self.types:set(struct.label, struct)
			return struct
		end)
		return Types.Union.new(label, node.doc, variants)
	elseif node.kind == "const" then
		Diagnostics.raise(node.place, `{node.name} is a constant, not a type`)
	end
	local inherited = node.base and self:named(node.base, {}, node.place).fields
	return Types.Struct.new(label, node.doc, self:fields(node.fields, scope, inherited))
end

function Resolver:named(name: string, arguments: { any }, place: Tree.Place): any
	local node = self.declarations:get(name)
	if not node then
		local known = Array.concat(self.declarations.order, NUMBERS, { "string", "bool", "vector" })
		Diagnostics.raise(place, `no type is named {name}`, Diagnostics.suggest(name, known))
	end
	local parameters, scope, label = node.parameters or {}, {}, name
	if #parameters ~= #arguments then
		Diagnostics.raise(place, `{name} takes {plural(#parameters, "type")}, not {#arguments}`)
	end
	for position, parameter in parameters do
		scope[parameter] = arguments[position]
		label ..= "Of" .. Case.pascal(tostring(arguments[position]))
	end
	if self.types:get(label) then
		return self.types:get(label)
	elseif not self.resolving:add(label) then
		Diagnostics.raise(place, `{name} contains itself`)
	end
	local ok, built = pcall(self.build, self, node, label, scope)
	self.resolving:remove(label)
	if not ok then
		error(built, 0)
	elseif node.kind ~= "type" then
		self.types:set(label, built)
	end
	return built
end

function Resolver:send(body: any, sender: string, node: any)
	local reliable = not node.attributes.unreliable
	local _, most = body:size()
	if not reliable and most > LARGEST_UNRELIABLE then
		local hint = `an unreliable event has room for {LARGEST_UNRELIABLE}`
		Diagnostics.raise(node.place, `{node.name} can take {most} bytes`, hint)
	end
	table.insert(self.messages, { id = #self.messages + 1, sender = sender, reliable = reliable, body = body })
end

function Resolver:resolve(node: any)
	if node.kind == "const" or #(node.parameters or {}) > 0 then
		return
	end
	local resolved = self:named(node.name, {}, node.place)
	if node.kind == "event" then
		self:send(resolved, node.sender, node)
	elseif node.kind == "call" then
		local result = { name = "result", type = self:type(node.result, {}) }
		local reply = Types.Struct.new(`{node.name}Reply`, `The answer to {node.name}.`, { result })
		self.types:set(reply.label, reply)
		self:send(resolved, "client", node)
		self:send(reply, "server", node)
	end
end

return function(files: { Tree.File }, problems: { Diagnostics.Diagnostic }): Schema
	local resolver = Resolver.new()
	for _, file in files do
		for _, node in file.declarations do
			Diagnostics.collect(problems, resolver.declare, resolver, node)
		end
	end
	for _, node in resolver.declarations do
		Diagnostics.collect(problems, resolver.resolve, resolver, node)
	end
	return { types = resolver.types:values(), messages = resolver.messages, constants = resolver.constants }
end
