local function show(iterable)
	local seen = {}
	for key, value in iterable do table.insert(seen, `{key}={value}`) end
	return table.concat(seen, " ")
end
local wrapped = setmetatable({ "outer", inner = { "a", "b" } }, {
	__iter = function(self) return next, self.inner end,
})
print(show(wrapped)) --> 1=a 2=b
print(show(setmetatable({ last = 3 }, {
	__iter = function(self)
		return function(last, i) if i < last then return i + 1, -i end end, self.last, 1
	end,
}))) --> 2=-1 3=-2
print(show(setmetatable({}, {
	__call = function(_, _, key) if not key then return "once", true end end,
}))) --> once=true

-- Plain iteration is raw.
print(show(setmetatable({ "own" }, { __index = { "hidden", "hidden" } }))) --> 1=own
