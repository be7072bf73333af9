-- The build has the JIT compile this before it saves the pipeline's code cache, so that the common paths
-- of translation, the passes and lowering are in it. It prints nothing.
local Body = {}
Body.__index = Body

function Body.new(name, x, y)
	return setmetatable({ name = name, x = x, y = y, tags = {} }, Body)
end

function Body.__add(left, right)
	return Body.new(left.name, left.x + right.x, left.y - right.y)
end

function Body:length()
	return math.sqrt(self.x ^ 2 + self.y * self.y)
end

local Ship = setmetatable({}, Body)
Ship.__index = Ship

local function sum(...)
	local total = 0
	for index = 1, select("#", ...) do
		total += select(index, ...)
	end
	return total, ...
end

local function depth(count)
	return if count <= 0 then 0 else depth(count - 1) + 1
end

local function counter()
	local count = 0
	return function()
		count += 1
		return if count < 3 then count else nil
	end
end

local function tables(seed)
	local list, byName = { seed, seed + 1, -seed }, {}
	for index = #list, 1, -1 do
		list[#list + 1] = list[index] % 7 // 2
		table.insert(list, math.max(math.floor(index / 2), math.abs(list[1])))
	end
	for index, value in ipairs(list) do
		byName["key" .. index] = value > 1 and value or nil
	end
	for name, value in pairs(byName) do
		byName[name] = math.min(value, 3)
	end
	for _, value in { x = 1, y = 2 } do
		seed += value
	end
	for step in counter() do
		seed *= step
	end
	return table.remove(list), byName
end

local function bytes(text)
	local hash, store, position = 0, buffer.create(16), 1
	while position <= #text do
		hash = bit32.bxor(bit32.lshift(hash, 5), bit32.band(string.byte(text, position), 255))
		buffer.writeu32(store, 0, bit32.rshift(hash, 1))
		position += 1
		if text:sub(position, position) == " " then
			continue
		end
	end
	return `{text}: {buffer.readu8(store, 0)}`
end

local turns = coroutine.wrap(function()
	while true do
		coroutine.yield(vector.magnitude(vector.create(1, 2, 3) * 2 + vector.one))
	end
end)

local function step(round)
	local body = Body.new("body", round, 1) + Body.new("other", 1, 2)
	for _, each in { body, setmetatable({ x = 1, y = round }, Ship) } do
		each.distance = each:length()
	end
	assert(type(body.name) == "string" and body ~= nil and not body.isGone)
	total = sum(round, depth(3), turns())
	return pcall(tables, round) and bytes(tostring(round) .. " rounds")
end

for round = 1, 50 do
	step(round)
end
