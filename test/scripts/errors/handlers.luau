local thrown = {}
print(select(2, pcall(error, thrown)) == thrown, pcall(error)) --> true	false	nil
print(pcall(pcall, error, "inner")) --> true	false	inner
print(xpcall(function(...) return ... end, print, 1, 2)) --> true	1	2

-- The handler runs before the frames are gone.
local function culprit() local _ = nil + 1 end
print(xpcall(culprit, function() return debug.info(2, "n"), "dropped" end)) --> false	culprit
print(xpcall(error, function() end)) --> false	nil
print(xpcall(error, function() error("again") end)) --> false	error in error handling
print(xpcall(error, function() return select(2, pcall(error, "contained")) end)) --> false	contained

local caught = 0
for i = 1, 100 do
	if not pcall(function() assert(i % 3 ~= 0, thrown) end) then caught += 1 end
end
print(caught) --> 33

local function inThread(body) print(coroutine.resume(coroutine.create(body))) end
inThread(function() return setmetatable({}, { __index = coroutine.yield }).field end) --> false	attempt to yield across metamethod/C-call boundary
inThread(function() return setmetatable({}, { __add = function() coroutine.yield() end }) + 1 end) --> false	attempt to yield across metamethod/C-call boundary
inThread(function() table.sort({ 1, 2 }, coroutine.yield) end) --> false	attempt to yield across metamethod/C-call boundary
inThread(function() return xpcall(error, coroutine.yield) end) --> true	false	error in error handling
print(coroutine.resume(coroutine.running(), "unused", "arguments")) --> false	cannot resume running coroutine
