local function drain(body)
	local thread, seen = coroutine.create(body), {}
	repeat
		local _, value = coroutine.resume(thread, #seen)
		table.insert(seen, tostring(value))
	until coroutine.status(thread) == "dead"
	return table.concat(seen, " ")
end
local yield = coroutine.yield

local function slowRange(last, i)
	if i < last then
		yield("step")
		return i + 1
	end
end
print(drain(function()
	local sum = 0
	for i in slowRange, 3, 0 do sum += i end
	return sum
end)) --> step step step 6

print(drain(function()
	local ok, message = pcall(function()
		pcall(yield, "inner")
		for _ in slowRange, 1, 0 do error("after", 0) end
	end)
	yield(ok)
	return message
end)) --> inner step false after

print(drain(function()
	return select(2, xpcall(function()
		error(yield("first"), 0)
	end, function(value) return `handled {value}` end))
end)) --> first handled 1

-- In the middle of an expression, a constructor and an argument list.
print(drain(function()
	local list = { yield("a"), 10 + yield("b") * 2, yield("c") }
	return math.max(yield("d"), list[2]) .. #list
end)) --> a b c d 143

local function deep(depth)
	return if depth == 0 then yield("bottom") else 1 + deep(depth - 1)
end
print(drain(function() return deep(2000) end)) --> bottom 2001
print(drain(function()
	return setmetatable({}, { __call = function(_, word) return yield(word) end })("called")
end)) --> called 1

local numbers = coroutine.wrap(function()
	for i = 1, 100 do yield(i) end
end)
local sum = 0
for n in numbers do sum += n end
print(sum) --> 5050
