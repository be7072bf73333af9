local weak = setmetatable({}, { __mode = "v" })
local function fill() weak[1] = table.create(50000, 0) return weak[1] end
local function sizeWhileHeld() local held = fill() return collectgarbage("count"), #held end
local size = sizeWhileHeld()
print(select("#", collectgarbage()), select("#", collectgarbage("collect"))) --> 0	0
print(weak[1], size - gcinfo() > 700, gcinfo() % 1) --> nil	true	0
print(pcall(collectgarbage, "sweep"))
--> false	collectgarbage must be called with 'count' or 'collect'
print(pcall(collectgarbage, {}))
--> false	invalid argument #1 to 'collectgarbage' (string expected, got table)
