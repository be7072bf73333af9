local read
local thread = coroutine.create(function()
	local kept = "before"
	read = function() return kept end
	kept = "kept"
	coroutine.yield()
end)
coroutine.resume(thread)
print(coroutine.close(thread), coroutine.status(thread), read(), coroutine.resume(thread))
--> true	dead	kept	false	cannot resume dead coroutine

local failed = coroutine.create(error)
coroutine.resume(failed, "failure")
print(coroutine.close(failed)) --> false	failure
print(coroutine.close(failed)) --> true
print(pcall(coroutine.close, coroutine.running())) --> false	cannot close running coroutine
