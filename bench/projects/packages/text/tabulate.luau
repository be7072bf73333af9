local Array = require("../collections/array")
local Strings = require("./strings")

-- A Markdown table with its columns lined up. Numbers are set to the right.
return function(header: { string }, rows: { { string | number } }): string
	local widths = Array.map(header, Strings.width)
	for _, row in rows do
		for column, cell in row do
			widths[column] = math.max(widths[column], Strings.width(tostring(cell)))
		end
	end

	local function format(row: { string | number }): string
		local cells = Array.map(row, function(cell, column)
			local pad = if type(cell) == "number" then Strings.padStart else Strings.padEnd
			return pad(tostring(cell), widths[column])
		end)
		return "| " .. table.concat(cells, " | ") .. " |"
	end

	local rule = Array.map(widths, function(width)
		return ("-"):rep(width)
	end)
	return table.concat(Array.map(Array.concat({ header, rule }, rows), format), "\n")
end
