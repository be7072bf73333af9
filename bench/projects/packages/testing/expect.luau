local Dictionary = require("../collections/dictionary")
local inspect = require("./inspect")

-- Each says whether it holds, and what it asks of the value.
local matchers: { [string]: (actual: any, ...any) -> (boolean, string) } = {}

function matchers.toBe(actual, expected)
	return rawequal(actual, expected), `be {inspect(expected)}`
end

function matchers.toEqual(actual, expected)
	local same, path = Dictionary.equalsDeep(actual, expected)
	return same, `equal {inspect(expected)}{if same or path == "" then "" else ` (see {path})`}`
end

function matchers.toBeNil(actual)
	return actual == nil, "be nil"
end

function matchers.toBeNear(actual, expected, tolerance)
	return math.abs(actual - expected) <= (tolerance or 1e-6), `be near {expected}`
end

function matchers.toBeAtMost(actual, limit)
	return actual <= limit, `be at most {limit}`
end

function matchers.toHaveLength(actual, length)
	return #actual == length, `have a length of {length}`
end

function matchers.toMatch(actual, pattern)
	return type(actual) == "string" and actual:find(pattern) ~= nil, `match {pattern}`
end

function matchers.toThrow(actual, fragment)
	local ok, problem = pcall(actual)
	local threw = not ok and string.find(tostring(problem), fragment or "", 1, true) ~= nil
	return threw, `throw {fragment or "an error"}`
end

function matchers.toHaveBeenCalledTimes(spy, times)
	return #spy.calls == times, `have been called {times} times`
end

function matchers.toHaveLastBeenCalledWith(spy, ...)
	local expected = table.pack(...)
	return Dictionary.equalsDeep(spy.calls[#spy.calls], expected), `have had {inspect({ ... })}`
end

local Expectation = {}

function Expectation.__index(self, name: string): any
	if name == "never" then
		return setmetatable({ subject = self.subject, negated = not self.negated }, Expectation)
	end
	local matcher = matchers[name] or error(`there is no matcher {name}`, 2)
	return function(...)
		local holds, demand = matcher(self.subject.value, ...)
		if holds == self.negated then
			local verb = if self.negated then "not to" else "to"
			error(`expected {inspect(self.subject.value)} {verb} {demand}`, 0)
		end
	end
end

return function(value: any): any
	return setmetatable({ subject = { value = value }, negated = false }, Expectation)
end
