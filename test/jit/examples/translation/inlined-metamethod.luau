-- `__newindex` is inlined. Its exits give it a frame above the registers of `f`, and count it as nested.
local Proxy = {}

function Proxy.__newindex(self, _, value)
	self.writes += 1
	self.total += value
end

function f(proxy)
	proxy.x = 2
end

f(setmetatable({ writes = 0, total = 0 }, Proxy))
