-- Saved games written as JSON and read back.

local seed = 1
local function random()
	seed = seed * 16807.0 % 2147483647
	return seed / 2147483647
end

local function randomInteger(low, high)
	return low + math.floor(random() * (high - low + 1))
end

local ESCAPES = { ['"'] = '\\"', ["\\"] = "\\\\", ["\n"] = "\\n", ["\t"] = "\\t" }
local UNESCAPES = { ['"'] = '"', ["\\"] = "\\", n = "\n", t = "\t" }

local function encode(value)
	local kind = type(value)
	if kind == "string" then
		return '"' .. value:gsub('[%c"\\]', ESCAPES) .. '"'
	elseif kind == "number" then
		return string.format("%.14g", value)
	elseif kind ~= "table" then
		return tostring(value)
	end
	local parts = {}
	if #value > 0 then
		for index, element in ipairs(value) do
			parts[index] = encode(element)
		end
		return "[" .. table.concat(parts, ",") .. "]"
	end
	for key, field in pairs(value) do
		parts[#parts + 1] = encode(key) .. ":" .. encode(field)
	end
	return "{" .. table.concat(parts, ", ") .. "}"
end

local parseValue

local function skipSpace(text, position)
	return text:find("%S", position) or #text + 1
end

local function parseString(text, position)
	local result, start = "", position + 1
	position = start
	while true do
		local byte = assert(text:byte(position), "unfinished string")
		if byte == 34 then
			return result .. text:sub(start, position - 1), position + 1
		elseif byte == 92 then
			result = result .. text:sub(start, position - 1) .. UNESCAPES[text:sub(position + 1, position + 1)]
			position = position + 1
			start = position + 1
		end
		position = position + 1
	end
end

local function parseTable(text, position, closer)
	local result = {}
	position = skipSpace(text, position + 1)
	while text:sub(position, position) ~= closer do
		local key = #result + 1
		if closer == "}" then
			key, position = parseString(text, position)
			position = skipSpace(text, position) + 1
		end
		local value
		value, position = parseValue(text, position)
		result[key] = value
		position = skipSpace(text, position)
		if text:sub(position, position) == "," then
			position = skipSpace(text, position + 1)
		end
	end
	return result, position + 1
end

function parseValue(text, position)
	position = skipSpace(text, position)
	local first = text:sub(position, position)
	if first == "{" then
		return parseTable(text, position, "}")
	elseif first == "[" then
		return parseTable(text, position, "]")
	elseif first == '"' then
		return parseString(text, position)
	end
	local word = text:match("^[%w.+-]+", position)
	if word == "true" or word == "false" then
		return word == "true", position + #word
	end
	return assert(tonumber(word), "not a value"), position + #word
end

local function makeProfile(id)
	local items = {}
	for index = 1, randomInteger(3, 12) do
		items[index] = { id = "item" .. randomInteger(1, 500), count = randomInteger(1, 99), bound = random() < 0.3 }
	end
	return {
		name = "Player" .. id,
		motto = 'Say "friend"\nand enter',
		level = randomInteger(1, 60),
		position = { randomInteger(0, 4000) / 8, 12.5, randomInteger(0, 4000) / -8 },
		settings = { music = true, volume = 0.75, language = "en-GB" },
		items = items,
	}
end

local function main()
	seed = 8
	local bytes, total = 0, 0
	for id = 1, 500 do
		local text = encode(makeProfile(id))
		local profile = parseValue(text, 1)
		bytes, total = bytes + #text, total + profile.level + #profile.motto + profile.position[1]
		for _, item in ipairs(profile.items) do
			total = total + (item.bound and item.count or 1)
		end
	end
	print(string.format("%d bytes, total %.3f", bytes, total))
	--> 250982 bytes, total 214918.875
end

main()
return main
