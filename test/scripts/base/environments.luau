local function read() return value end
value = "global"
print(getfenv() == getfenv(1), getfenv(read) == getfenv(), getfenv().value)
--> true	true	global
print(setfenv(read, { value = "own" }) == read, read(), value) --> true	own	global

local function switch()
	setfenv(1, { value = "switched" })
	return value
end
print(switch()) --> switched

local function absolute(x) return math.abs(x) end
print(absolute(-1)) --> 1
getfenv().math = { abs = function() return "replaced" end }
print(absolute(-1)) --> replaced

local threadGlobals = {}
print(coroutine.wrap(function() setfenv(0, threadGlobals) return getfenv(type) == threadGlobals end)())
--> true
print(getfenv(0) == threadGlobals) --> false
print(pcall(getfenv, -1)) --> false	invalid argument #1 to 'getfenv' (level must be non-negative)
print(pcall(getfenv, 99)) --> false	invalid argument #1 to 'getfenv' (invalid level)
print(pcall(getfenv, {})) --> false	invalid argument #1 to 'getfenv' (number expected, got table)
print(pcall(setfenv, type, {})) --> false	'setfenv' cannot change environment of given object
print(pcall(setfenv, read)) --> false	missing argument #2 to 'setfenv' (table expected)
print(pcall(setfenv, nil, {}))
--> false	invalid argument #1 to 'setfenv' (number expected, got nil)
