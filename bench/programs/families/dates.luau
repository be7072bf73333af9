-- Dates: a server stamps its log, and works out when each player's daily reward is next due.

local START = 1700000000

local function nextMidnight(time)
	local today = os.date("!*t", time)
	return os.time({ year = today.year, month = today.month, day = today.day + 1, hour = 0 })
end

local function main()
	local characters, waiting, weekends = 0, 0, 0
	for event = 1, 10000 do
		local time = START + event * 997
		-- Only the length of a local time is the same in every zone.
		characters = characters + #os.date("%H:%M:%S", time) + #os.date("!%a %d %B %Y", time)
		waiting = waiting + nextMidnight(time) - time
		local weekday = os.date("!%w", time)
		if weekday == "0" or weekday == "6" then
			weekends = weekends + 1
		end
	end
	print(characters, waiting, weekends)
	--> 275151	432557400	2801
end

main()
return main
