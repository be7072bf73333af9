-- A reference in Markdown.

local class = require("@packages/class")
local Array = require("@packages/collections/array")
local Text = require("@packages/text")
local Types = require("../model/types")
local Backend = require("./backend")

local Manual = class("Manual", Backend)

Manual.commentPrefix = ""

local function link(type: any): string
	if type:isA(Types.Declared) then
		return `[{type}](#{Text.Case.kebab(type.label)})`
	end
	return "`" .. tostring(type) .. "`"
end

local function size(type: any): string
	local least, most = type:size()
	local thousands = Text.Strings.thousands
	return if least == most then thousands(least) else `{thousands(least)} to {thousands(most)}`
end

function Manual:prologue()
	local rows = Array.map(self.schema.messages, function(message)
		local delivery = if message.reliable then "reliable" else "unreliable"
		return { message.id, link(message.body), message.sender, delivery, size(message.body) }
	end)
	self.out:line("# Messages"):blank()
	self.out:line(Text.tabulate({ "id", "message", "sender", "delivery", "bytes" }, rows))
end

function Manual:declare(type: any)
	self.out:line("## " .. Text.Case.title(type.label)):blank()
	self:comment(type.doc)
	self.out:blank()
	if type:isA(Types.Struct) then
		local rows = Array.map(type.fields, function(field)
			return { field.name, link(field.type), size(field.type), field.doc or "" }
		end)
		self.out:line(Text.tabulate({ "field", "type", "bytes", "meaning" }, rows))
	else
		for _, option in type.members or Array.map(type.variants, link) do
			self.out:line("- " .. option)
		end
	end
end

return Manual
