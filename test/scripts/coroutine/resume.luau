local thread = coroutine.create(function(first, second)
	local third = coroutine.yield(first + second, "yielded")
	return third, "returned"
end)
print(coroutine.status(thread), coroutine.resume(thread, 1, 2)) --> suspended	true	3	yielded
print(coroutine.status(thread), coroutine.resume(thread, "again"))
--> suspended	true	again	returned
print(coroutine.status(thread), coroutine.resume(thread, "too", "late"))
--> dead	false	cannot resume dead coroutine

local outer
outer = coroutine.create(function()
	local inner = coroutine.wrap(function() return coroutine.status(outer), coroutine.resume(outer) end)
	return coroutine.running() == outer, coroutine.status(outer), inner()
end)
print(coroutine.resume(outer))
--> true	true	running	normal	false	cannot resume normal coroutine
print(coroutine.resume(coroutine.running())) --> false	cannot resume running coroutine
print(coroutine.resume(coroutine.create(error), "failure")) --> false	failure
print(pcall(coroutine.create)) --> false	missing argument #1 to 'create' (function expected)
print(pcall(coroutine.resume, 1))
--> false	invalid argument #1 to 'resume' (thread expected, got number)
print(pcall(coroutine.status)) --> false	missing argument #1 to 'status' (thread expected)
