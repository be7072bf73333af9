local Strings = {}

function Strings.trim(text: string): string
	return text:match("^%s*(.-)%s*$") :: string
end

function Strings.startsWith(text: string, prefix: string): boolean
	return string.sub(text, 1, #prefix) == prefix
end

function Strings.endsWith(text: string, suffix: string): boolean
	return suffix == "" or string.sub(text, -#suffix) == suffix
end

function Strings.width(text: string): number
	return utf8.len(text) or #text
end

function Strings.padEnd(text: string, width: number, fill: string?): string
	return text .. string.rep(fill or " ", width - Strings.width(text))
end

function Strings.padStart(text: string, width: number, fill: string?): string
	return string.rep(fill or " ", width - Strings.width(text)) .. text
end

function Strings.wrap(text: string, width: number): { string }
	local lines, line = {}, ""
	for word in text:gmatch("%S+") do
		if line == "" then
			line = word
		elseif #line + 1 + #word <= width then
			line ..= " " .. word
		else
			table.insert(lines, line)
			line = word
		end
	end
	if line ~= "" then
		table.insert(lines, line)
	end
	return lines
end

function Strings.plural(count: number, noun: string): string
	return `{count} {noun}{if count == 1 then "" else "s"}`
end

function Strings.thousands(amount: number): string
	local sign, digits = string.format("%d", amount):match("^(-?)(%d+)$")
	local grouped = digits:reverse():gsub("%d%d%d", "%0,"):reverse():gsub("^,", "")
	return sign .. grouped
end

-- How many insertions, deletions and substitutions turn one into the other.
function Strings.distance(a: string, b: string): number
	local above = {}
	for column = 0, #b do
		above[column + 1] = column
	end
	for row = 1, #a do
		local current, byte = { row }, a:byte(row)
		for column = 1, #b do
			local cost = if byte == b:byte(column) then 0 else 1
			current[column + 1] =
				math.min(above[column] + cost, above[column + 1] + 1, current[column] + 1)
		end
		above = current
	end
	return above[#b + 1]
end

-- The candidate that was probably meant, if any is close.
function Strings.closest(word: string, candidates: { string }): string?
	local best, lowest = nil, math.max(2, #word // 3) + 1
	for _, candidate in candidates do
		local distance = Strings.distance(word:lower(), candidate:lower())
		if distance < lowest then
			best, lowest = candidate, distance
		end
	end
	return best
end

return table.freeze(Strings)
