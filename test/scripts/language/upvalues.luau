-- An open upvalue follows its variable when the stack grows.
local shared = 0
local function descend(depth)
	if depth == 0 then
		shared += 1
		return 0
	end
	return 1 + descend(depth - 1)
end
print(descend(3000), shared) --> 3000	1

-- An error closes the upvalues of the frames that it ends.
local get
pcall(function()
	local kept = "before"
	get = function() return kept end
	kept = "at the error"
	error("stop")
end)
descend(10)
print(get()) --> at the error

-- One on a suspended thread is still shared with it.
local set
local thread = coroutine.wrap(function()
	local value = 1
	set = function(new) value = new end
	while true do coroutine.yield(value) end
end)
print(thread()) --> 1
set("from outside")
print(thread()) --> from outside

-- A loop sees what a call did to its variable.
local total = 0
local function add(n) total += n end
for _ = 1, 50 do
	add(1)
	total += 1
end
print(total) --> 100
