local Clock = require("@packages/clock")
local Promise = require("@packages/promise")
local Signal = require("@packages/signal")
local Testing = require("@packages/testing")

local describe, expect, it = Testing.describe, Testing.expect, Testing.it

describe("Signal", function()
	local signal, spy, handler

	Testing.beforeEach(function()
		signal = Signal.new()
		spy, handler = Testing.spy()
	end)

	it("passes on every argument, nil included", function()
		signal:connect(handler)
		signal:fire(1, nil, "three")
		expect(spy).toHaveLastBeenCalledWith(1, nil, "three")
	end)

	it("calls a handler once if asked to", function()
		signal:once(handler)
		signal:fire()
		signal:fire()
		expect(spy).toHaveBeenCalledTimes(1)
	end)

	it("skips a handler that an earlier one disconnects", function()
		local later
		signal:connect(function()
			later:disconnect()
		end)
		later = signal:connect(handler)
		signal:fire()
		expect(spy).toHaveBeenCalledTimes(0)
	end)

	it("resumes a thread that waits", function()
		coroutine.wrap(function()
			handler(signal:wait())
		end)()
		signal:fire("go")
		expect(spy).toHaveLastBeenCalledWith("go")
	end)
end)

describe("Promise", function()
	local clock

	Testing.beforeEach(function()
		clock = Clock.new()
	end)

	it("passes a value down a chain", function()
		expect(Promise.resolve(16):andThen(math.sqrt):andThen(tostring):await()).toBe("4")
	end)

	it("turns an error into a rejection, which skips to the catch", function()
		local spy, skipped = Testing.spy()
		local outcome = Promise.resolve({ code = 404 }):andThen(error):andThen(skipped):catch(function(reason)
			return reason.code
		end)
		expect(outcome:await()).toBe(404)
		expect(spy).toHaveBeenCalledTimes(0)
	end)

	it("awaits one thing after another", function()
		local total = Promise.async(function(start: number)
			return start + Promise.delay(clock, 1, 10):await() + Promise.delay(clock, 1, 20):await()
		end, 5)
		clock:advance(1.5)
		expect(total.status).toBe("pending")
		clock:advance(0.5)
		expect(total:await()).toBe(35)
	end)

	it("lets the quickest win a race", function()
		local winner = Promise.race({ Promise.delay(clock, 3, "hare"), Promise.delay(clock, 2, "tortoise") })
		clock:advance(5)
		expect(winner:await()).toBe("tortoise")
	end)

	it("retries, and gives up in the end", function()
		local spy, attempt = Testing.spy(function()
			return Promise.reject("offline")
		end)
		expect(function()
			Promise.retry(attempt, 3):await()
		end).toThrow("offline")
		expect(spy).toHaveBeenCalledTimes(3)
	end)

	Testing.property("gathers values in order, whenever they arrive", 8, function(random)
		local promises, expected = {}, {}
		for position = 1, 20 do
			promises[position], expected[position] = Promise.delay(clock, random:number(), position), position
		end
		local all = Promise.all(promises)
		clock:advance(1)
		expect(all:await()).toEqual(expected)
	end)
end)

return nil
