local numbers = coroutine.wrap(function()
	for index = 1, 2 do coroutine.yield(index) end
end)
print(numbers(), numbers(), select("#", numbers())) --> 1	2	0
print(pcall(function() numbers() end)) --> false	script:5: cannot resume dead coroutine
print(pcall(function() coroutine.wrap(function() error("inner") end)() end))
--> false	script:6: script:6: inner
print(select(2, pcall(coroutine.wrap(error), { code = 7 })).code) --> 7

local guarded = coroutine.wrap(function()
	return pcall(function() error(coroutine.yield("inside pcall"), 0) end)
end)
print(guarded()) --> inside pcall
print(guarded("failure")) --> false	failure

local object = setmetatable({}, { __index = function(_, action) return action() end })
print(coroutine.wrap(function() return coroutine.isyieldable(), object[coroutine.isyieldable] end)())
--> true	false
print(pcall(coroutine.wrap(function() return object[coroutine.yield] end)))
--> false	attempt to yield across metamethod/C-call boundary
