local depth = 0
local function recurse()
	depth += 1
	return 1 + recurse()
end
print(pcall(recurse)) --> false	script:4: stack overflow
print(depth) --> 19997

-- The same again, with room left for a handler, and on another thread.
depth = 0
print(xpcall(recurse, function(message) return `handled {message}` end)) --> false	handled script:4: stack overflow
print(depth) --> 19997
print(xpcall(recurse, recurse)) --> false	error in error handling
depth = 0
print(coroutine.resume(coroutine.create(recurse))) --> false	script:4: stack overflow
print(depth) --> 19999

local function sum(n)
	return if n == 0 then 0 else n + sum(n - 1)
end
print(sum(19000)) --> 180509500
