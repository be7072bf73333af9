local counter = require("./modules/counter") --> loading	0
counter.bump()
require("@modules/counter").bump()
print(require("./modules/counter") == counter, counter.bump()) --> true	3

-- A module has globals of its own, and no arguments.
mine = "script"
print(leaked, counter.sees()) --> nil	module	nil
collectgarbage()
print(require("./modules/counter").bump()) --> 4

-- Code that gets warm is given the same module.
for _ = 1, 50 do
	require("./modules/counter").bump()
end
print(counter.bump()) --> 55
