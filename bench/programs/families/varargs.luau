-- Functions of any number of values: wrappers that pass them on, `select`, `pack` and `unpack`.

local function counted(counter, body)
	return function(...)
		counter.calls += 1
		return body(...)
	end
end

local function bind(body, ...)
	local bound = table.pack(...)
	return function()
		return body(table.unpack(bound, 1, bound.n))
	end
end

local function largest(...)
	local best = -math.huge
	for index = 1, select("#", ...) do
		best = math.max(best, (select(index, ...)))
	end
	return best
end

local function sum(first, ...)
	return if first then first + sum(...) else 0
end

local scores = {}
for index = 1, 30 do
	scores[index] = index * 7 % 31
end

local function main()
	local counter, total = { calls = 0 }, 0
	local logged = counted(counter, counted(counter, largest))
	for round = 1, 20000 do
		total += logged(round, 5, 9) + bind(sum, round, 2, 3)()
		total += largest(unpack(scores)) + sum(unpack(scores, 1, 12)) + math.min(unpack(scores))
	end
	print(total, counter.calls)
	--> 404220036	40000
end

main()
return main
