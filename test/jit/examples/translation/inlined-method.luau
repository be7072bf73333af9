-- The method is found through `__index` and inlined. Its exits push the frame that it never had.
local Counter = {}
Counter.__index = Counter

function Counter:next()
	self.count += 1
	return self.step * 2
end

function f(counter)
	local step = counter:next()
	return step
end

f(setmetatable({ count = 0, step = 1 }, Counter))
