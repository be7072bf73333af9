-- A mod that runs under `setfenv`, so that it has to look up every builtin that it calls.

local function mod(points)
	local total = 0
	for round = 1, 1500 do
		for _, point in ipairs(points) do
			if type(point) == "table" then
				local distance = math.sqrt((point.x - origin.x) ^ 2 + (point.y - origin.y) ^ 2)
				total += math.floor(math.max(distance, 3)) + bit32.band(round, 3)
			end
		end
	end
	return total
end

setfenv(mod, setmetatable({ origin = { x = 1, y = 2 } }, { __index = getfenv() }))

local function main()
	local points = {}
	for index = 1, 100 do
		table.insert(points, { x = index, y = index * 2 })
	end
	print(mod(points))
	--> 16759500
end

main()
return main
