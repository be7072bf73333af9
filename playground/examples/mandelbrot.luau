-- Edit anything, then press Run. The script is timed with its
-- hot functions compiled to WebAssembly, and without.

local COLUMNS, ROWS = 68, 23
local SAMPLES = 8 -- along each side of a character
local DEPTH = 400
local SHADES = " .:-=+*#%@"

local function escapeTime(cx: number, cy: number): number
	local x, y = 0, 0
	for step = 1, DEPTH do
		x, y = x * x - y * y + cx, 2 * x * y + cy
		if x * x + y * y > 4 then
			return step
		end
	end
	return DEPTH
end

local function shade(column: number, row: number): string
	local total = 0
	for i = 0, SAMPLES - 1 do
		for j = 0, SAMPLES - 1 do
			local x = (column + i / SAMPLES) / COLUMNS * 2.9 - 2.15
			local y = (row + j / SAMPLES) / ROWS * 2.3 - 1.15
			total += escapeTime(x, y)
		end
	end
	local depth = math.log(total / SAMPLES ^ 2, DEPTH)
	local index = math.clamp(math.floor(depth * 11), 1, #SHADES)
	return SHADES:sub(index, index)
end

for row = 0, ROWS - 1 do
	local line = {}
	for column = 0, COLUMNS - 1 do
		table.insert(line, shade(column, row))
	end
	print(table.concat(line))
end
