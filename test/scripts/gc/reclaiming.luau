collectgarbage()
local before = collectgarbage("count")
local function grownBy(kilobytes)
	return collectgarbage("count") - before > kilobytes
end

local held = {}
coroutine.wrap(function()
	held[1], held[2], held[3] = table.create(65536, 0), ("x"):rep(2 ^ 20), buffer.create(2 ^ 20)
end)()
print(grownBy(3000)) --> true
table.clear(held)
collectgarbage()
print(grownBy(200)) --> false

-- Garbage goes without being asked: this makes 200 MB of it.
for _ = 1, 200 do
	held[1] = buffer.create(2 ^ 20)
end
print(grownBy(50000)) --> false
