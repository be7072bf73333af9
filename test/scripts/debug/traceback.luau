local function inner(...)
	local trace = debug.traceback(...)
	return trace
end
local function outer(...)
	local _, trace = pcall(inner, ...)
	return trace
end
print(outer("message"))
--> message
--> script:2 function inner
--> script:6 function outer
--> script:9
-->
print(outer(nil, 2))
--> script:6 function outer
--> script:15
-->
print(outer(12, 99))
--> 12
-->

local failed = coroutine.create(function()
	error("failure")
end)
coroutine.resume(failed)
print(debug.traceback(failed, "where it failed"))
--> where it failed
--> script:24
-->
print(debug.traceback(coroutine.create(print)) == "") --> true
print(pcall(debug.traceback, {}))
--> false	invalid argument #1 to 'traceback' (string expected, got table)
print(pcall(debug.traceback, "message", -1))
--> false	invalid argument #2 to 'traceback' (level can't be negative)
