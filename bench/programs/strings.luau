-- A chat server's text: templates, a word filter, commands, wrapping and a log.

local seed = 1
local function random()
	seed = seed * 16807.0 % 2147483647
	return seed / 2147483647
end

local function randomInteger(low, high)
	return low + math.floor(random() * (high - low + 1))
end

local WORDS = {}
for word in ("the quick dragon stole my Golden sword near spawn darn anyone want to trade heck potions"):gmatch("%a+") do
	table.insert(WORDS, word)
end
local BANNED = { darn = true, heck = true }

local function sentence()
	local words = {}
	for index = 1, randomInteger(4, 14) do
		words[index] = WORDS[randomInteger(1, #WORDS)]
	end
	return "  " .. table.concat(words, " ") .. " "
end

local function trim(text)
	return text:match("^%s*(.-)%s*$")
end

local function censor(text)
	return (text:gsub("%a+", function(word)
		return BANNED[word:lower()] and string.rep("*", #word)
	end))
end

local function wrap(text, width)
	local lines, line = {}, ""
	for word in text:gmatch("%S+") do
		if #line + #word >= width then
			lines[#lines + 1], line = line, word
		else
			line = line == "" and word or line .. " " .. word
		end
	end
	lines[#lines + 1] = line
	return table.concat(lines, "\n")
end

local function withCommas(number)
	return (tostring(number):reverse():gsub("(%d%d%d)", "%1,"):reverse():gsub("^,", ""))
end

local function hash(text, value)
	for index = 1, #text do
		value = (value * 31 + text:byte(index)) % 1000003
	end
	return value
end

local function main()
	seed = 9
	local log, checksum = {}, 0
	for second = 1, 3000 do
		local fields = {
			time = string.format("%02d:%02d", math.floor(second / 60), second % 60),
			name = "guest_" .. randomInteger(1, 200),
		}
		local message = second % 5 == 0 and "/pay guest_7 " .. randomInteger(1, 9999999) or sentence()
		local command, target, amount = message:match("^/(%a+) (%S+) (%d+)$")
		if command then
			fields.text = command:upper() .. " " .. withCommas(tonumber(amount)) .. " to " .. target
		else
			local text = censor(trim(message))
			fields.text = wrap(text:sub(1, 1):upper() .. text:sub(2), 32)
		end
		log[#log + 1] = ("[{time}] <{name}> {text}"):gsub("{(%w+)}", fields)
		checksum = hash(log[#log], checksum)
	end
	print(string.format("%d bytes, checksum %d", #table.concat(log, "\n"), checksum))
	--> 194292 bytes, checksum 21885
end

main()
return main
