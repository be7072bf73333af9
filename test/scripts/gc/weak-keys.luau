local function count(t)
	local n = 0
	for _ in t do n += 1 end
	return n
end
local function collectAfter(body)
	coroutine.wrap(body)()
	collectgarbage()
end

local kept = {}
local notes = setmetatable({}, { __mode = "k" })
collectAfter(function()
	for i = 1, 20 do notes[{}] = i end
	notes[kept], notes.name, notes[1] = { "strong" }, {}, {}
end)
print(count(notes), notes[kept][1]) --> 3	strong

-- There are no ephemerons: a value keeps its own key.
local cyclic = setmetatable({}, { __mode = "k" })
collectAfter(function()
	local key = {}
	cyclic[key] = { key }
end)
print(count(cyclic)) --> 1

local both = setmetatable({}, { __mode = "kv" })
collectAfter(function() both[kept], both[{}], both[both] = {}, kept, kept end)
print(count(both)) --> 1

-- A table may become weak after it is filled.
local metatable = {}
local late = setmetatable({}, metatable)
collectAfter(function() late[{}] = true end)
print(count(late)) --> 1
metatable.__mode = "k"
collectgarbage()
print(count(late)) --> 0
