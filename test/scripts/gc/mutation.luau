-- Old objects gain references to new ones in every way that there is, while the collector runs.
local old = { list = {}, map = {} }
local upvalue
local function remember(value) upvalue = value end
local thread = coroutine.wrap(function(held)
	while true do held = { coroutine.yield(held[1]) } end
end)
thread({})

local sum = 0
for i = 1, 60 do
	old.field = { i }
	old.list[i] = { i }
	table.insert(old.list[i], { i })
	old.map[{ i }] = `text {i}`
	rawset(old, i % 4, { i })
	setmetatable(old, { __index = { inherited = i } })
	remember({ i })
	sum += thread({ i })[1] + old.field[1] + upvalue[1] + old.inherited + old[i % 4][1]
end
collectgarbage()
for key, text in old.map do
	assert(text == `text {key[1]}`)
	sum += old.list[key[1]][2][1]
end
print(sum) --> 10980

-- A traversal goes on from a key that was removed and collected around.
local visited = 0
for key in old.map do
	old.map[key] = nil
	collectgarbage()
	visited += 1
end
print(visited, next(old.map)) --> 60	nil
