-- Elementary functions: a jointed arm reaches for a target that orbits, with damped and eased motion.

local UPPER_ARM, FOREARM = 3, 2.5

local function targetAt(time)
	local radius = 3 + 1.5 * math.sin(time * 0.7)
	return radius * math.cos(time), radius * math.sin(time)
end

-- The angles of the shoulder and the elbow, by the law of cosines.
local function solve(x, y)
	local square = x * x + y * y
	local elbow = math.acos((square - UPPER_ARM ^ 2 - FOREARM ^ 2) / (2 * UPPER_ARM * FOREARM))
	local shoulder = math.atan2(y, x) - math.asin(FOREARM * math.sin(elbow) / math.sqrt(square))
	return shoulder, elbow
end

local function main()
	local shoulder, elbow, effort = 0, 0, 0
	for frame = 1, 40000 do
		local time = frame / 60
		local wantedShoulder, wantedElbow = solve(targetAt(time))
		local share = 1 - 0.02 ^ (1 / 60 + frame % 3 / 600)
		shoulder = shoulder + (wantedShoulder - shoulder) * share
		elbow = elbow + (wantedElbow - elbow) * share
		local strain = math.abs(wantedElbow - elbow) + 0.1
		effort = effort + strain ^ 1.7 + math.tan(elbow / 3) + math.log(1 + strain) * math.exp(-strain)
	end
	print(string.format("%.3f %.3f %.1f", shoulder, elbow, effort))
	--> -0.132 1.243 39164.6
end

main()
return main
