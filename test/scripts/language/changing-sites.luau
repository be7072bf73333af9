-- One instruction meets one thing for long enough to be specialised for it, and then another.

local function show(f, ...)
	local results = {}
	for round = 1, 3 do
		for index = 1, select("#", ...) do
			local ok, value = pcall(f, (select(index, ...)))
			local text = if ok then tostring(value) else "error"
			assert(round == 1 or results[index] == text)
			results[index] = text
		end
	end
	print(table.concat(results, " "))
end

local function inheriting(parent, fields)
	return setmetatable(fields or {}, { __index = parent })
end

local function dictionary(key, value)
	local map = { [true] = true }
	map[key] = value
	return map
end

local root = { x = "root" }
local middle = inheriting(root)
local leaf = inheriting(middle, { y = 0 })
local distant = root
for _ = 1, 14 do
	distant = inheriting(distant)
end
local function readX(object)
	return object.x
end
local computed = inheriting(function(_, key) return key end)
show(readX, { x = 1 }, { y = 0, x = 2 }, {}, dictionary("x", 3), vector.create(4, 5, 6), "s", 7) --> 1 2 nil 3 4 nil error
show(readX, leaf, middle, distant, computed, inheriting(dictionary("x", 8))) --> root root root x 8

-- Every link of a known chain may change.
middle.x = "middle"
show(readX, leaf) --> middle
middle.x = nil
show(readX, leaf) --> root
getmetatable(middle).__index = { x = "other" }
show(readX, leaf) --> other
getmetatable(middle).__index = function() return "function" end
show(readX, leaf) --> function
setmetatable(middle, nil)
show(readX, leaf) --> nil

local function callUpper(object)
	return object:upper()
end
local class = { upper = function() return "class" end }
local own = { upper = function() return "own" end }
show(callUpper, "text", inheriting(class), own, inheriting(inheriting(class)), {}, "more") --> TEXT class own class error MORE

local function writeX(object)
	object.x = 1
	return rawget(object, "x")
end
local function writeToFresh(make)
	return writeX(make())
end
local watched = { __newindex = function() end }
show(
	writeToFresh,
	function() return {} end,
	function() return setmetatable({}, watched) end,
	function() return { x = 0 } end,
	function() return table.freeze({ x = 0 }) end,
	function() return { 1, 2, y = 0 } end,
	function() return dictionary("x", 0) end,
	function() return table.freeze(dictionary("x", 0)) end,
	function() return setmetatable({ y = 0, x = nil }, watched) end
) --> 1 nil 1 error 1 1 error nil

local function square(value)
	return value * value
end
show(square, 3, vector.create(1, 2, 3), "4", {}, 5) --> 9 1, 4, 9 16 error 25
local function length(value)
	return #value
end
show(length, "abc", { 1, 2 }, setmetatable({}, { __len = function() return 9 end }), 1) --> 3 2 9 error
local function isSelf(value)
	local copy = table.pack(value)[1]
	return value == copy
end
show(isSelf, "s", 0 / 0, 1, vector.create(0 / 0, 0, 0), setmetatable({}, { __eq = function() end })) --> true false true false false

-- More shapes than any cache holds, which die while their addresses are used again.
local total = 0
for round = 1, 6 do
	for count = 1, 60 do
		local object = {}
		for field = 1, count % 7 do
			object[`f{round}_{count}_{field}`] = print
		end
		object.x = count
		total += readX(object) + readX(inheriting(object))
	end
	pcall(collectgarbage)
end
print(total) --> 21960
