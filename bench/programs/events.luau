-- Signals and an event bus: varargs, closures as listeners, protected handlers, one-shot connections.

local seed = 1
local function random()
	seed = seed * 16807.0 % 2147483647
	return seed / 2147483647
end

local function randomInteger(low, high)
	return low + math.floor(random() * (high - low + 1))
end

local Connection = {}
Connection.__index = Connection

function Connection:disconnect()
	self.connected = false
	self.signal.dirty = true
end

local Signal = {}
Signal.__index = Signal

function Signal.new()
	return setmetatable({ connections = {}, dirty = false, failures = 0 }, Signal)
end

function Signal:connect(listener)
	local connection = setmetatable({ signal = self, listener = listener, connected = true }, Connection)
	table.insert(self.connections, connection)
	return connection
end

function Signal:once(listener)
	local connection
	connection = self:connect(function(...)
		connection:disconnect()
		listener(...)
	end)
end

function Signal:fire(...)
	for _, connection in ipairs(self.connections) do
		if connection.connected and not pcall(connection.listener, ...) then
			self.failures = self.failures + 1
		end
	end
	if self.dirty then
		local kept = {}
		for _, connection in ipairs(self.connections) do
			if connection.connected then
				kept[#kept + 1] = connection
			end
		end
		self.connections, self.dirty = kept, false
	end
end

local function newBus()
	return setmetatable({}, {
		__index = function(bus, name)
			bus[name] = Signal.new()
			return bus[name]
		end,
	})
end

local INPUTS = { "moved", "moved", "moved", "damaged", "damaged", "looted", "chatted" }

local function main()
	seed = 6
	local bus, players, counts, revenges = newBus(), {}, { died = 0 }, 0
	for id = 1, 20 do
		players[id] = { id = id, health = 100, coins = 0, distance = 0 }
	end
	for _, name in ipairs({ "moved", "damaged", "looted", "chatted", "died" }) do
		bus[name]:connect(function(...)
			counts[name] = (counts[name] or 0) + select("#", ...)
		end)
	end
	bus.moved:connect(function(player, amount)
		player.distance = player.distance + amount
	end)
	bus.damaged:connect(function(player, amount, source)
		player.health = player.health - amount
		if player.health <= 0 then
			bus.died:fire(player, source)
		end
	end)
	bus.died:connect(function(player)
		player.health = 100
		bus.looted:once(function(looter)
			revenges = revenges + (looter == player and 1 or 0)
		end)
	end)
	bus.looted:connect(function(player, amount)
		player.coins = player.coins + amount
	end)
	bus.chatted:connect(function(_, length)
		if length == 40 then
			error("the message is too long")
		end
	end)
	for _ = 1, 90000 do
		local player = players[randomInteger(1, #players)]
		bus[INPUTS[randomInteger(1, #INPUTS)]]:fire(player, randomInteger(1, 40), players[1])
	end
	print(string.format("%d moves, %d deaths, %d revenges, %d failures", counts.moved / 3, counts.died / 2, revenges, bus.chatted.failures))
	--> 38499 moves, 4662 deaths, 217 revenges, 316 failures
end

main()
return main
