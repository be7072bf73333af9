-- Recursion that goes thousands of calls deep: along a list, between two functions, and through a flood fill.

local function length(list)
	return if list then 1 + length(list.rest) else 0
end

local isOdd
local function isEven(number)
	return number == 0 or isOdd(number - 1)
end
function isOdd(number)
	return number ~= 0 and isEven(number - 1)
end

local SIDE = 60

local function fill(cells, x, y, colour)
	local index = (y - 1) * SIDE + x
	if x < 1 or y < 1 or x > SIDE or y > SIDE or cells[index] == colour then
		return 0
	end
	cells[index] = colour
	local across = fill(cells, x + 1, y, colour) + fill(cells, x - 1, y, colour)
	return 1 + across + fill(cells, x, y + 1, colour) + fill(cells, x, y - 1, colour)
end

local list
for _ = 1, 5000 do
	list = { rest = list }
end

local function main()
	local cells, total = table.create(SIDE * SIDE, 0), 0
	for round = 1, 30 do
		total += length(list) + fill(cells, 1, 1, round) + (if isEven(4000 + round) then 1 else 0)
	end
	print(total)
	--> 258015
end

main()
return main
