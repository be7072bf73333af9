local function try(f) print((select(2, pcall(f)):gsub("^.-:%d+: ", ""))) end

record Person = { name: string, age: number }
local bob = Person { name = "Bob", age = 42 }
print(bob.name, bob.age) --> Bob	42
print(Person { age = 1, name = "Al" }.name, Person { age = 1 }.name, Person {}.age) --> Al	nil	nil
print(Person({ ["name"] = "Cy" }).name, Person { age = 1, age = bob.age }.age) --> Cy	42
print(Person { age = bob.age, age = 2 }.age, Person { name = nil, age = false }.age) --> 2	false
try(function() return Person { name = "Bob", agee = 42 } end) --> $Person has no field 'agee'
try(function() return Person { agee = bob.age } end) --> $Person has no field 'agee'
try(function() return Person { "Bob" } end) --> $Person is built from named fields, got a number key
try(function() return Person("Bob", 42) end) --> $Person is built from a table of its fields, got string
try(function() return Person() end) --> $Person is built from a table of its fields, got nil
try(function() return Person(bob) end) --> $Person is built from a table of its fields, got $Person

-- Any table will do. It is copied, without its metamethods, and a nil is no entry.
local key = "na" .. bob.name:sub(4) .. "me"
local given = setmetatable({ [key] = "Di" }, { __index = { age = 7 } })
local di = Person(given)
given.name = "changed"
print(di.name, di.age, type(given), Person { name = "Ed", agee = bob.name and nil }.name) --> Di	nil	table	Ed

-- A table stays one wherever else it goes.
do
  local shape = Person
  local plain = { name = "Flo" }
  print(type(plain), shape(plain).name, type(plain)) --> table	Flo	table
  print(Person(({ name = { name = "Gus" } }).name).name) --> Gus
  print(Person(if bob.age > 1 then plain else { name = "Hal" }).name) --> Flo
  print(Person(if bob.age < 1 then plain else { name = "Hal" }).name) --> Hal
  print(Person({ name = "Ida" } or plain).name, Person({ name = "Jo" }, 1).name) --> Ida	Jo
end

record Point(x, y)
local function three() return 1, 2, 3 end
local function show(p) return `{p.x},{p.y}` end
print(show(Point(1, 2)), show(Point(1)), show(Point()), show(Point(1, 2, 3))) --> 1,2	1,nil	nil,nil	1,2
print(show(Point(three())), show(Point((three()))), show(Point(0, three()))) --> 1,2	1,nil	0,1
print(select("#", Point(1, 2)), show(select(2, pcall(Point, 5, 6)))) --> 1	5,6
print(select(2, pcall(Person, { name = "Kim" })).name) --> Kim

-- For the positional form a table is a value like any other.
record Box<T>(value: T)
print(Box { value = 1 }.value.value, #Box { 1, 2, 3 }.value) --> 1	3

record Nothing = {}
record Unit()
print(typeof(Nothing {}), typeof(Unit()), Unit() == Unit()) --> $Nothing	$Unit	false

record Line = { from: Point, to: Person }
local line = Line { from = Point(1, 2), to = Person { name = Person { name = "Lu" }.name } }
print(line.from.y, line.to.name) --> 2	Lu
