local log = {}
local watched = setmetatable({ present = 1 }, {
	__newindex = function(self, key, value)
		table.insert(log, `{key}={value}`)
		rawset(self, key, value)
	end,
})
watched.present = 2
watched.fresh = 1
watched.fresh = 2
watched[1] = "a"
watched.present = nil
watched.present = 3
print(table.concat(log, " ")) --> fresh=1 1=a present=3

local store = {}
local proxy = setmetatable({}, { __newindex = setmetatable({}, { __newindex = store }) })
proxy.x, proxy[1] = 1, 2
print(next(proxy), store.x, store[1]) --> nil	1	2

-- A metatable that gains the metamethod later.
local metatable, caught = {}, 0
local function fill()
	for i = 1, 30 do setmetatable({}, metatable).field = i end
end
fill()
metatable.__newindex = function() caught += 1 end
fill()
print(caught) --> 30

local frozen = table.freeze(setmetatable({}, { __newindex = function(_, key) print("asked for", key) end }))
frozen.key = 1 --> asked for	key
