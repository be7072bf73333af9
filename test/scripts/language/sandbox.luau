print(pcall(function() _G.added = 1 end)) --> false	script:1: attempt to modify a readonly table
print(pcall(function() math.pi = 3 end)) --> false	script:2: attempt to modify a readonly table
print(pcall(function() getmetatable("").__index = nil end)) --> false	script:3: attempt to modify a readonly table
print(getfenv() == _G, getmetatable(getfenv()).__index == _G, io, os.exit, dofile) --> false	true	nil	nil	nil

-- A script may shadow a library among its own globals.
local function absolute(n) return math.abs(n) end
for i = 1, 50 do absolute(i) end
math = { abs = function() return "mine" end }
print(absolute(-1), _G.math.abs(-1)) --> mine	1
