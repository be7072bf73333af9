local staff = require("./modules/staff")
local geometry = require("./modules/geometry")
local hire = require("./modules/hire")

local bob: staff.Person = staff.Person { name = "Bob" }
print(bob:greet(), typeof(staff.Pair(1, 2)), staff.count, table.isfrozen(staff)) --> hello, Bob	$Pair	2	true
print(getmetatable(hire("Al")) == staff.Person, hire("Al").age) --> true	30
print(staff.Hidden, table.isfrozen(staff.Person)) --> nil	false

-- A module with a result of its own exports only the type.
local p: geometry.Point = geometry.at(1, 2)
print(p.y, geometry.Point) --> 2	nil

-- Code that gets warm builds and reads the records of another module.
local years = 0
for _ = 1, 50 do
	years += hire("Al").age + staff.Person { name = "Cy", age = 1 }.age
end
print(years) --> 1550
