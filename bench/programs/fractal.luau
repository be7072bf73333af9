-- A numeric loop: the escape times of a Julia set.

local function escapeTime(x, y)
	for step = 1, 200 do
		local xx, yy = x * x, y * y
		if xx + yy > 4 then
			return step
		end
		x, y = xx - yy - 0.8, 2 * x * y + 0.156
	end
	return 200
end

local function main()
	local total = 0
	for row = 0, 159 do
		for column = 0, 239 do
			total = total + escapeTime(column / 80 - 1.5, row / 80 - 1)
		end
	end
	print(string.format("%d steps", total))
	--> 1297206 steps
end

main()
return main
