-- Checks of a value's shape at run time, put together from smaller ones.

local Dictionary = require("./collections/dictionary")

-- Returns nothing if the value is acceptable, and otherwise what is wrong.
export type Check = (value: any) -> string?

local Guard = {}

local function primitive(name: string): Check
	return function(value)
		return if typeof(value) == name then nil else `expected {name}, got {typeof(value)}`
	end
end

Guard.boolean = primitive("boolean")
Guard.callback = primitive("function")
Guard.number = primitive("number")
Guard.string = primitive("string")
Guard.table = primitive("table")

function Guard.range(low: number, high: number): Check
	return function(value)
		return Guard.number(value)
			or if value >= low and value <= high then nil else `{value} is not in {low}..{high}`
	end
end

function Guard.integer(low: number?, high: number?): Check
	local inRange = Guard.range(low or -math.huge, high or math.huge)
	return function(value)
		return inRange(value) or if value % 1 == 0 then nil else `{value} is not whole`
	end
end

function Guard.matching(pattern: string): Check
	return function(value)
		return Guard.string(value)
			or if string.find(value, pattern) then nil else `"{value}" does not match {pattern}`
	end
end

function Guard.oneOf(...: string): Check
	local options = { ... }
	return function(value)
		if not table.find(options, value) then
			return `{value} is not one of {table.concat(options, ", ")}`
		end
		return nil
	end
end

function Guard.optional(check: Check): Check
	return function(value)
		return if value == nil then nil else check(value)
	end
end

function Guard.either(first: Check, second: Check): Check
	return function(value)
		local problem = first(value)
		local other = problem and second(value)
		return other and `{problem}, and {other}`
	end
end

function Guard.map(keys: Check, values: Check): Check
	return function(value)
		if type(value) ~= "table" then
			return Guard.table(value)
		end
		for key, item in Dictionary.sorted(value) do
			local problem = keys(key) or values(item)
			if problem then
				return `[{key}]: {problem}`
			end
		end
		return nil
	end
end

function Guard.array(items: Check): Check
	return Guard.map(Guard.integer(1), items)
end

-- A table with these fields and no others.
function Guard.shape(fields: { [string]: Check }): Check
	local names = Dictionary.keys(fields)
	return function(value)
		if type(value) ~= "table" then
			return Guard.table(value)
		end
		for _, name in names do
			local problem = fields[name](value[name])
			if problem then
				return `{name}: {problem}`
			end
		end
		for name in value do
			if not fields[name] then
				return `{name}: unknown field`
			end
		end
		return nil
	end
end

return table.freeze(Guard)
