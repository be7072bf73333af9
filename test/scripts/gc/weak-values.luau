local function count(t)
	local n = 0
	for _ in t do n += 1 end
	return n
end
local kept = {}
local cache = setmetatable({}, { __mode = "v" })
local function fill()
	cache[1], cache[2], cache.field, cache[kept] = kept, {}, {}, {}
	cache.closure, cache.thread, cache.buffer = function() return kept, cache end, coroutine.create(print), buffer.create(1)
	-- These are values, not objects, and stay.
	cache.text, cache.number, cache.vector = ("a"):rep(3), 1, vector.one
end
coroutine.wrap(fill)()
collectgarbage()
print(count(cache), cache[1] == kept, cache[2], cache.field, cache.text) --> 5	true	nil	nil	aaa

-- A hot loop sees an entry go.
coroutine.wrap(function() cache.field = {} end)()
local turns = 0
while cache.field ~= nil and turns < 100 do
	turns += 1
	if turns == 50 then coroutine.wrap(collectgarbage)() end
end
print(cache.field) --> nil
