-- Metamethods, callbacks and resumes inside one another have a lower limit of their own.
local endless = setmetatable({}, { __index = function(self, n) return self[n + 1] end })
print(pcall(function() return endless[1] end)) --> false	script:2: C stack overflow

local function substitute()
	return (("x"):gsub(".", substitute))
end
print(pcall(substitute)) --> false	C stack overflow

local function resumeDeeper()
	return select(2, coroutine.resume(coroutine.create(resumeDeeper)))
end
print(resumeDeeper()) --> C stack overflow

local bounded = setmetatable({}, {
	__index = function(self, n) return if n == 0 then 0 else 1 + self[n - 1] end,
})
print(bounded[190]) --> 190

-- pcall does not count.
local function protect(n)
	return if n == 0 then "bottom" else select(2, pcall(protect, n - 1))
end
print(protect(1000)) --> bottom
