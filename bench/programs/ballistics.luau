-- A numeric loop: the range of a projectile under drag, for each of many launch slopes.

local GRAVITY, DRAG, STEP = 9.81, 0.002, 0.002

local function range(speed, slope)
	local vx = speed / math.sqrt(1 + slope * slope)
	local x, y, vy = 0, 0, vx * slope
	while y >= 0 do
		local slowing = DRAG * math.sqrt(vx * vx + vy * vy)
		x, y = x + vx * STEP, y + vy * STEP
		vx, vy = vx - slowing * vx * STEP, vy - (slowing * vy + GRAVITY) * STEP
	end
	return x
end

local function main()
	local best, bestSlope = 0, 0
	for index = 1, 200 do
		local distance = range(90, index / 100)
		if distance > best then
			best, bestSlope = distance, index / 100
		end
	end
	print(string.format("%.3f metres at a slope of %.2f", best, bestSlope))
	--> 398.900 metres at a slope of 0.82
end

main()
return main
