-- Messages by key and locale, with `{name}` for a value and `{count|one|many}` for plurals.

local class = require("@packages/class")
local Strings = require("@packages/text/strings")

export type Catalogue = { [string]: { [string]: string } }

local Translator = class("Translator")

function Translator:init(catalogue: Catalogue, locale: string)
	self.chain = {}
	for _, name in { locale, locale:match("^%a+"), "en" } do
		self.chain[#self.chain + 1] = catalogue[name]
	end
end

function Translator:__call(key: string, values: { [string]: any }?): string
	for _, messages in self.chain do
		if messages[key] then
			return (messages[key]:gsub("%b{}", function(placeholder)
				local name, one, many = table.unpack(placeholder:sub(2, -2):split("|"))
				local value = (values or {})[name] or error(`{key} needs a value for {name}`, 0)
				if one then
					return if value == 1 then one else many
				end
				return if type(value) == "number" then Strings.thousands(value) else value
			end))
		end
	end
	return `?{key}?`
end

return Translator
