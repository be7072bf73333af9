local ESCAPES = { n = "\n", r = "\r", t = "\t", b = "\b", f = "\f" }
local WORDS = { ["true"] = true, ["false"] = false }

local function fail(text: string, position: number, expected: string): never
	local _, breaks = text:sub(1, position - 1):gsub("\n", "")
	error(`expected {expected} on line {breaks + 1}`, 0)
end

local function skip(text: string, position: number): (number, string)
	local found = text:find("%S", position) or #text + 1
	return found, text:sub(found, found)
end

local function readString(text: string, start: number): (string, number)
	local result, position = "", start + 1
	while true do
		local stop = text:find('["\\]', position) or fail(text, start, "a closing quote")
		result ..= text:sub(position, stop - 1)
		if text:sub(stop, stop) == '"' then
			return result, stop + 1
		end
		local code = text:match("^u(%x%x%x%x)", stop + 1)
		local letter = text:sub(stop + 1, stop + 1)
		result ..= if code then utf8.char(tonumber(code, 16)) else ESCAPES[letter] or letter
		position = stop + (if code then 6 else 2)
	end
end

local readValue: (text: string, position: number) -> (any, number)

local function readList(text: string, start: number, closing: string, item: (number) -> number)
	local position, character = skip(text, start + 1)
	while character ~= closing do
		position, character = skip(text, item(position))
		if character == "," then
			position = skip(text, position + 1)
		elseif character ~= closing then
			fail(text, position, `',' or '{closing}'`)
		end
	end
	return position + 1
end

function readValue(text, start)
	local position, character = skip(text, start)
	if character == '"' then
		return readString(text, position)
	elseif character == "[" then
		local array = {}
		return array, readList(text, position, "]", function(at)
			local value, after = readValue(text, at)
			table.insert(array, value)
			return after
		end)
	elseif character == "{" then
		local object = {}
		return object, readList(text, position, "}", function(at)
			if text:sub(at, at) ~= '"' then
				fail(text, at, "a key")
			end
			local key, after = readString(text, at)
			after = text:match("^%s*:()", after) or fail(text, after, "':'")
			object[key], after = readValue(text, after)
			return after
		end)
	end
	local word = text:match("^[%w.+-]+", position) or fail(text, position, "a value")
	if word == "null" or WORDS[word] ~= nil then
		return WORDS[word], position + #word
	end
	return tonumber(word) or fail(text, position, "a value"), position + #word
end

return function(text: string): any
	local value, position = readValue(text, 1)
	if skip(text, position) <= #text then
		fail(text, position, "the end")
	end
	return value
end
