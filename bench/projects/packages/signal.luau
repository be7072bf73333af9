-- An event that handlers connect to. They are called in the order in which they connected.

export type Connection = { connected: boolean, disconnect: (Connection) -> () }
export type Signal<T...> = {
	connect: (Signal<T...>, (T...) -> ()) -> Connection,
	once: (Signal<T...>, (T...) -> ()) -> Connection,
	fire: (Signal<T...>, T...) -> (),
	wait: (Signal<T...>) -> T...,
}

local Connection = {}
Connection.__index = Connection

function Connection:disconnect()
	if not self.connected then
		return
	end
	self.connected = false
	-- A copy, because `fire` may be going through the list.
	local remaining = table.clone(self.signal.connections)
	table.remove(remaining, table.find(remaining, self))
	self.signal.connections = remaining
end

local Signal = {}
Signal.__index = Signal

function Signal.new<T...>(): Signal<T...>
	return setmetatable({ connections = {} }, Signal) :: any
end

function Signal:connect(handler: (...any) -> ()): Connection
	local connection = setmetatable({ signal = self, handler = handler, connected = true }, Connection)
	table.insert(self.connections, connection)
	return connection :: any
end

function Signal:once(handler: (...any) -> ()): Connection
	local connection
	connection = self:connect(function(...)
		connection:disconnect()
		handler(...)
	end)
	return connection
end

function Signal:fire(...: any)
	local connections = self.connections
	for position = 1, #connections do
		local connection = connections[position]
		if connection.connected then
			connection.handler(...)
		end
	end
end

function Signal:wait(): ...any
	local thread = coroutine.running()
	self:once(function(...)
		assert(coroutine.resume(thread, ...))
	end)
	return coroutine.yield()
end

return Signal
