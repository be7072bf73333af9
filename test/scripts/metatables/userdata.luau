local proxy = newproxy(true)
local metatable = getmetatable(proxy)
function metatable.__index(_, key) return `read {key}` end
function metatable.__newindex(_, key, value) print("wrote", key, value) end
function metatable.__len() return 3 end
function metatable.__call(_, n) return n + 1 end
function metatable.__tostring() return "a proxy" end
function metatable.__namecall(self, ...) return self == proxy, ... end
metatable.__type = "Ignored"

print(proxy.field, proxy[1], #proxy, proxy(1), proxy, typeof(proxy)) --> read field	read 1	3	2	a proxy	userdata
proxy.field = 5 --> wrote	field	5
print(proxy:anything(1, 2)) --> true	1	2

metatable.__metatable = "locked"
print(getmetatable(proxy), getmetatable(newproxy())) --> locked	nil
