-- Functions on arrays. None of them changes its argument.

local Array = {}

function Array.map<T, U>(array: { T }, transform: (T, number) -> U): { U }
	local result = table.create(#array)
	for index, value in array do
		result[index] = transform(value, index)
	end
	return result
end

function Array.filter<T>(array: { T }, keep: (T, number) -> boolean): { T }
	local result = {}
	for index, value in ipairs(array) do
		if keep(value, index) then
			table.insert(result, value)
		end
	end
	return result
end

function Array.reduce<T, A>(array: { T }, combine: (A, T) -> A, initial: A): A
	local total = initial
	for _, value in array do
		total = combine(total, value)
	end
	return total
end

function Array.find<T>(array: { T }, matches: (T) -> boolean): (T?, number?)
	for index, value in array do
		if matches(value) then
			return value, index
		end
	end
	return nil, nil
end

function Array.some<T>(array: { T }, matches: (T) -> boolean): boolean
	local _, index = Array.find(array, matches)
	return index ~= nil
end

function Array.every<T>(array: { T }, matches: (T) -> boolean): boolean
	return not Array.some(array, function(value)
		return not matches(value)
	end)
end

function Array.concat<T>(...: { T }): { T }
	local result = {}
	for position = 1, select("#", ...) do
		local array = select(position, ...)
		table.move(array, 1, #array, #result + 1, result)
	end
	return result
end

function Array.flatMap<T, U>(array: { T }, transform: (T) -> { U }): { U }
	return Array.concat(table.unpack(Array.map(array, transform)))
end

-- Negative positions count from the end, as in `string.sub`.
function Array.slice<T>(array: { T }, first: number, last: number?): { T }
	local count = #array
	local from = if first < 0 then count + first + 1 else first
	local to = if last == nil then count elseif last < 0 then count + last + 1 else last
	return table.move(array, math.max(from, 1), math.min(to, count), 1, {})
end

function Array.reverse<T>(array: { T }): { T }
	local result = {}
	for index = #array, 1, -1 do
		result[#result + 1] = array[index]
	end
	return result
end

function Array.range(first: number, last: number, step: number?): { number }
	assert(step ~= 0, "the step of a range cannot be zero")
	local result = {}
	for value = first, last, step or 1 do
		table.insert(result, value)
	end
	return result
end

-- Stable: elements with equal keys keep their order.
function Array.sortBy<T, K>(array: { T }, keyOf: (T) -> K): { T }
	local decorated = Array.map(array, function(value, index)
		return { key = keyOf(value), index = index, value = value }
	end)
	table.sort(decorated, function(a, b)
		if a.key == b.key then
			return a.index < b.index
		end
		return a.key < b.key
	end)
	return Array.pluck(decorated, "value")
end

function Array.pluck(array: { any }, key: any): { any }
	return Array.map(array, function(value)
		return value[key]
	end)
end

function Array.groupBy<T, K>(array: { T }, keyOf: (T) -> K): { [K]: { T } }
	local groups = {}
	for _, value in array do
		local key = keyOf(value)
		groups[key] = groups[key] or {}
		table.insert(groups[key], value)
	end
	return groups
end

function Array.unique<T>(array: { T }): { T }
	local seen: { [T]: boolean } = {}
	return Array.filter(array, function(value)
		local isNew = not seen[value]
		seen[value] = true
		return isNew
	end)
end

function Array.sum<T>(array: { T }, amountOf: ((T) -> number)?): number
	return Array.reduce(array, function(total, value)
		return total + (if amountOf then amountOf(value) else value :: any)
	end, 0)
end

function Array.minBy<T>(array: { T }, scoreOf: (T) -> number): (T?, number)
	local best, lowest = nil, math.huge
	for _, value in array do
		local score = scoreOf(value)
		if score < lowest then
			best, lowest = value, score
		end
	end
	return best, lowest
end

return table.freeze(Array)
