local Dictionary = require("../collections/dictionary")

local DEEPEST = 4

-- A value as it might be written in source.
local function inspect(value: any, depth: number?): string
	local level = depth or 0
	if type(value) == "string" then
		return string.format("%q", value)
	elseif type(value) == "function" or type(value) == "thread" then
		return `<{type(value)}>`
	elseif type(value) ~= "table" then
		return tostring(value)
	elseif level == DEEPEST then
		return "{...}"
	end
	local parts, isArray = {}, Dictionary.isArray(value)
	for key, child in Dictionary.sorted(value) do
		local isName = type(key) == "string" and key:match("^[%a_][%w_]*$")
		local prefix = if isArray then "" elseif isName then `{key} = ` else `[{inspect(key)}] = `
		table.insert(parts, prefix .. inspect(child, level + 1))
	end
	return if #parts == 0 then "{}" else `\{ {table.concat(parts, ", ")} }`
end

return inspect
