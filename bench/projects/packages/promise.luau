-- A value that arrives later. Handlers run as soon as it is there.

export type Status = "pending" | "resolved" | "rejected"
export type Promise<T> = {
	status: Status,
	andThen: <U>(Promise<T>, ((T) -> U | Promise<U>)?, ((any) -> U)?) -> Promise<U>,
	catch: <U>(Promise<T>, (any) -> U) -> Promise<T | U>,
	await: (Promise<T>) -> T,
}

local Promise = {}
Promise.__index = Promise

function Promise.is(value: any): boolean
	return type(value) == "table" and getmetatable(value) == Promise
end

local function settle(promise: any, status: Status, value: any)
	if promise.status ~= "pending" then
		return
	end
	promise.status, promise.value = status, value
	for _, waiter in promise.waiters do
		waiter()
	end
	table.clear(promise.waiters)
end

local function whenSettled(promise: any, waiter: () -> ())
	if promise.status == "pending" then
		table.insert(promise.waiters, waiter)
	else
		waiter()
	end
end

function Promise.new<T>(executor: (resolve: (T) -> (), reject: (any) -> ()) -> ()): Promise<T>
	local self = setmetatable({ status = "pending", waiters = {} }, Promise)
	local function reject(reason: any)
		settle(self, "rejected", reason)
	end
	local function resolve(value: any)
		if Promise.is(value) then
			value:andThen(resolve, reject)
		else
			settle(self, "resolved", value)
		end
	end
	coroutine.wrap(function()
		xpcall(executor, reject, resolve, reject)
	end)()
	return self :: any
end

function Promise.resolve<T>(value: T): Promise<T>
	return Promise.new(function(resolve)
		resolve(value)
	end)
end

function Promise.reject(reason: any): Promise<never>
	return Promise.new(function(_, reject)
		reject(reason)
	end)
end

-- Runs `body` in a thread of its own, where it can await.
function Promise.async<T, A...>(body: (A...) -> T, ...: A...): Promise<T>
	local arguments = table.pack(...)
	return Promise.new(function(resolve)
		resolve(body(table.unpack(arguments, 1, arguments.n)))
	end)
end

function Promise.delay<T>(clock: any, duration: number, value: T): Promise<T>
	return Promise.new(function(resolve)
		clock:after(duration, function()
			resolve(value)
		end)
	end)
end

function Promise.all<T>(promises: { Promise<T> }): Promise<{ T }>
	return Promise.new(function(resolve, reject)
		local values, missing = {}, #promises
		if missing == 0 then
			resolve(values)
		end
		for position, promise in promises do
			promise:andThen(function(value)
				values[position] = value
				missing -= 1
				if missing == 0 then
					resolve(values)
				end
			end, reject)
		end
	end)
end

function Promise.race<T>(promises: { Promise<T> }): Promise<T>
	return Promise.new(function(resolve, reject)
		for _, promise in promises do
			promise:andThen(resolve, reject)
		end
	end)
end

function Promise.retry<T>(attempt: () -> Promise<T>, times: number): Promise<T>
	return attempt():catch(function(reason)
		return if times > 1 then Promise.retry(attempt, times - 1) else Promise.reject(reason)
	end)
end

function Promise:andThen(onResolved, onRejected)
	return Promise.new(function(resolve, reject)
		whenSettled(self, function()
			local resolved = self.status == "resolved"
			local handler = if resolved then onResolved else onRejected
			local ok, value = resolved, self.value
			if handler then
				ok, value = pcall(handler, value)
			end
			(if ok then resolve else reject)(value)
		end)
	end)
end

function Promise:catch(onRejected)
	return self:andThen(nil, onRejected)
end

function Promise:await()
	if self.status == "pending" then
		local thread = coroutine.running()
		whenSettled(self, function()
			coroutine.resume(thread)
		end)
		coroutine.yield()
	end
	if self.status == "rejected" then
		error(self.value, 0)
	end
	return self.value
end

return Promise
