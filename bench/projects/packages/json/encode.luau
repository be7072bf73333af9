local Dictionary = require("../collections/dictionary")

local ESCAPES = { ['"'] = '\\"', ["\\"] = "\\\\", ["\n"] = "\\n", ["\r"] = "\\r", ["\t"] = "\\t" }

local function escape(character: string): string
	return ESCAPES[character] or string.format("\\u%04x", character:byte())
end

local function quote(text: string): string
	return '"' .. text:gsub('[%c"\\]', escape) .. '"'
end

-- Keys come out sorted, so that equal values give equal text.
return function(root: any, indent: string?): string
	local pieces: { string } = {}
	local open: { [any]: true } = {}

	local function newline(depth: number)
		if indent then
			table.insert(pieces, "\n" .. indent:rep(depth))
		end
	end

	local function write(value: any, depth: number)
		local kind = typeof(value)
		if kind == "string" then
			table.insert(pieces, quote(value))
		elseif kind == "number" and (value ~= value or math.abs(value) == math.huge) then
			error(`cannot encode {value}`, 0)
		elseif kind == "number" or kind == "boolean" then
			table.insert(pieces, tostring(value))
		elseif kind == "nil" then
			table.insert(pieces, "null")
		elseif kind ~= "table" then
			error(`cannot encode a {kind}`, 0)
		elseif open[value] then
			error("cannot encode a table that contains itself", 0)
		else
			open[value] = true
			local isArray, isFirst = Dictionary.isArray(value), true
			table.insert(pieces, if isArray then "[" else "{")
			for key, child in if isArray then value else Dictionary.sorted(value) do
				if not isFirst then
					table.insert(pieces, ",")
				end
				isFirst = false
				newline(depth + 1)
				if not isArray then
					table.insert(pieces, quote(tostring(key)) .. (indent and ": " or ":"))
				end
				write(child, depth + 1)
			end
			if not isFirst then
				newline(depth)
			end
			table.insert(pieces, if isArray then "]" else "}")
			open[value] = nil
		end
	end

	write(root, 0)
	return table.concat(pieces)
end
