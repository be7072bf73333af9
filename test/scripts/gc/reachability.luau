-- Whatever refers to an object keeps it, and nothing else does.
local watch = setmetatable({}, { __mode = "v" })
local function track(name)
	local object = { name = name }
	watch[name] = object
	return object
end
local function alive()
	collectgarbage()
	local names = {}
	for _, object in watch do table.insert(names, object.name) end
	table.sort(names)
	return `[{table.concat(names, " ")}]`
end

local roots = {}
coroutine.wrap(function()
	local upvalue = track("upvalue")
	roots.closure = function() return upvalue end
	roots.keyed = { [track("key")] = true }
	roots.object = setmetatable({}, track("metatable"))
	roots.environment = setfenv(loadstring(""), track("environment"))
	roots.thread = coroutine.create(function(...)
		local register = track("register")
		coroutine.yield()
		return register, ...
	end)
	coroutine.resume(roots.thread, track("vararg"))
	local first, second = track("cycle"), track("cycle's partner")
	first.other, second.other = second, first
end)()
print(alive()) --> [environment key metatable register upvalue vararg]
table.clear(roots)
print(alive()) --> []

-- An upvalue outlives the thread whose variable it is.
local read = coroutine.wrap(function()
	local value = track("replaced")
	local function get() return value.name end
	value = track("orphan")
	coroutine.yield(get)
end)()
collectgarbage()
print(read()) --> orphan
