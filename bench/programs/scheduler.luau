-- A cooperative scheduler: workers that sleep, pass jobs over channels and spawn short tasks.

local seed = 1
local function random()
	seed = seed * 16807.0 % 2147483647
	return seed / 2147483647
end

local function randomInteger(low, high)
	return low + math.floor(random() * (high - low + 1))
end

local now, wheel, resumes

local function schedule(thread, ticks, value)
	local due = wheel[now + ticks]
	if not due then
		due = {}
		wheel[now + ticks] = due
	end
	due[#due + 1] = { thread = thread, value = value }
end

local function spawn(body, argument)
	schedule(coroutine.create(body), 1, argument)
end

local function wait(ticks)
	schedule(coroutine.running(), ticks, ticks)
	return coroutine.yield()
end

local Channel = {}
Channel.__index = Channel

function Channel.new()
	return setmetatable({ values = {}, receivers = {} }, Channel)
end

function Channel:send(value)
	local receiver = table.remove(self.receivers, 1)
	if receiver then
		schedule(receiver, 1, value)
	else
		table.insert(self.values, value)
	end
end

function Channel:receive()
	if #self.values > 0 then
		return table.remove(self.values, 1)
	end
	table.insert(self.receivers, (coroutine.running()))
	return coroutine.yield()
end

local function waypoints(count)
	return coroutine.wrap(function()
		for index = 1, count do
			coroutine.yield(index, index % 3 + 1)
		end
	end)
end

local function main()
	seed, now, wheel, resumes = 5, 0, {}, 0
	local delivered, faded = 0, 0
	local function fade(steps)
		for _ = 1, steps do
			faded = faded + wait(1)
		end
	end
	for _ = 1, 25 do
		local jobs = Channel.new()
		spawn(function()
			while true do
				wait(randomInteger(2, 6))
				jobs:send({ stops = randomInteger(2, 8), load = randomInteger(1, 9) })
			end
		end)
		for _ = 1, 4 do
			spawn(function()
				while true do
					local job = jobs:receive()
					for _, distance in waypoints(job.stops) do
						wait(distance)
					end
					delivered = delivered + job.load
					spawn(fade, 3)
				end
			end)
		end
	end
	for tick = 1, 1500 do
		now = tick
		for _, entry in ipairs(wheel[tick] or {}) do
			resumes = resumes + 1
			assert(coroutine.resume(entry.thread, entry.value))
		end
		wheel[tick] = nil
	end
	print(string.format("%d resumes, %d delivered, %d faded", resumes, delivered, faded))
	--> 101509 resumes, 46839 delivered, 1168 faded
end

main()
return main
