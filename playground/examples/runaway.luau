-- This never ends. The page stays alive, and Stop ends it.

print("Looking for an odd perfect number...")

local candidate = 1
while true do
	candidate += 2
	local sum = 1
	for divisor = 3, math.sqrt(candidate), 2 do
		if candidate % divisor == 0 then
			sum += divisor + candidate / divisor
		end
	end
	if sum == candidate then
		print(`Call a mathematician: {candidate}`)
	elseif candidate % 200_000 == 1 then
		print(`None below {candidate}`)
	end
end
