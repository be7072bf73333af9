-- Tables as maps: sessions that come and go, a set that is drained, small sets, a queue whose head moves, and a
-- grid around the origin.

local function sessions()
	local online, total = {}, 0
	for id = 1, 20000 do
		online["player_" .. id] = id
		if id > 1500 then
			local name = "player_" .. (id - 1500)
			total += online[name]
			online[name] = nil
		end
	end
	local name, id = next(online)
	while name do
		online[name] = nil
		total += id
		name, id = next(online)
	end
	return total
end

local TAGS = string.split("hot cold wet dry heavy light old new rare common sharp blunt", " ")

local function tagSets()
	local total = 0
	for item = 1, 12000 do
		local tags = {}
		for choice = 1, 5 do
			tags[TAGS[item * choice % #TAGS + 1]] = true
		end
		for _ in tags do
			total += 1
		end
	end
	return total
end

local function queue()
	local waiting, total = { first = 1, last = 0 }, 0
	for job = 1, 40000 do
		waiting.last += 1
		waiting[waiting.last] = job
		if job > 100 then
			total += waiting[waiting.first]
			waiting[waiting.first] = nil
			waiting.first += 1
		end
	end
	return total
end

local function grid()
	local heights, total = {}, 0
	for x = -60, 60 do
		heights[x] = {}
		for y = -60, 60 do
			heights[x][y] = (x * y) % 7
		end
	end
	for x = -59, 59 do
		for y = -59, 59 do
			total += heights[x - 1][y] + heights[x + 1][y] + heights[x][y - 1] + heights[x][y + 1]
		end
	end
	return total
end

local function main()
	print(sessions(), tagSets(), queue(), grid())
	--> 200010000	47000	796024950	145656
end

main()
return main
