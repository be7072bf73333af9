local callable = setmetatable({ name = "callable" }, {
	__call = function(self, ...) return self.name, select("#", ...), ... end,
})
print(callable()) --> callable	0
print(callable(1, nil)) --> callable	2	1	nil
print(pcall(callable, "protected")) --> true	callable	1	protected
print((select(2, ({ method = callable }):method()))) --> 1
print(setmetatable({}, { __call = type })()) --> table
print(pcall(setmetatable({}, { __call = callable }))) --> false	attempt to call a table value

local countdown = setmetatable({}, {
	__call = function(self, n) return if n == 0 then "done" else self(n - 1) end,
})
print(countdown(1000)) --> done
