local function named(first, second, ...)
	return debug.info(1, "slna")
end
local function callerLine() return (debug.info(2, "l")) end
print(named()) --> script	2	named	2	true
print(debug.info(named, "lan")) --> 1	2	true	named
print(debug.info(type, "slna")) --> [C]	-1	type	0	true
print(debug.info(0, "n"), debug.info(named, "f") == named, debug.info(function() end, "n") == "")
--> info	true	true
print(callerLine(), select("#", debug.info(99, "s"))) --> 10	0

local thread = coroutine.create(function()
	coroutine.yield()
end)
print(select("#", debug.info(thread, 0, "l"))) --> 0
coroutine.resume(thread)
print(debug.info(thread, 0, "n"), debug.info(thread, 1, "sl")) --> yield	script	13
print(pcall(debug.info, -1, "s"))
--> false	invalid argument #1 to 'info' (level can't be negative)
print(pcall(debug.info, {}, "s"))
--> false	invalid argument #1 to 'info' (function or level expected)
print(pcall(debug.info, thread, named, "s"))
--> false	invalid argument #2 to 'info' (function or level expected)
print(pcall(debug.info, 1)) --> false	missing argument #2 to 'info' (string expected)
print(pcall(debug.info, 1, "sls")) --> false	invalid argument #2 to 'info' (duplicate option)
print(pcall(debug.info, 1, "x")) --> false	invalid argument #2 to 'info' (invalid option)
