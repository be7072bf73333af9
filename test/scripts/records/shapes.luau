local function try(f) print((select(2, pcall(f)):gsub("^.-:%d+: ", ""))) end

record Point(x, y)
print(type(Point), next(Point), getmetatable(Point)) --> table	nil	nil
function Point:sum() return self.x + self.y end
function Point.diagonal(v) return Point(v, v) end
local p = Point.diagonal(2)
print(type(p), typeof(p), getmetatable(p) == Point) --> record	$Point	true
print(p:sum(), Point.sum(p)) --> 4	4
try(function() return p.sum end) --> $Point has no field 'sum'
try(function() return p:area() end) --> attempt to call missing method 'area' of $Point

-- `p:m()` is `Point.m(p)`, so the shape's own metatable counts, and its `__index` does not.
Point.__index = { area = print }
Point.__namecall = print
try(function() return p:area() end) --> attempt to call missing method 'area' of $Point
setmetatable(Point, { __index = { area = function(self) return self.x * self.y end }, __call = print })
print(Point(2, 3):area()) --> 6
setmetatable(Point, { __index = function(_, name) return function() return name end end })
print(p:anything(), p:sum()) --> anything	4
setmetatable(Point, nil)

Point.__type, Point.__metatable = "number", "locked"
print(typeof(p), getmetatable(p), p:sum()) --> $Point	locked	4

-- Whatever becomes of its entries, it stays the shape.
for index = 1, 300 do Point[index % 2 == 0 and index or `m{index}`] = index end
print(Point(3, 4):sum()) --> 7
table.clear(Point)
for index = 1, 8 do Point[index] = index end
print(Point(3, 4).y, #Point) --> 4	8
try(function() return p:sum() end) --> attempt to call missing method 'sum' of $Point

record Frozen = { n }
function Frozen:get() return self.n end
table.freeze(Frozen)
local frozen = Frozen { n = 1 }
frozen.n += 1
print(frozen:get()) --> 2
try(function() function Frozen:set() end end) --> attempt to modify a readonly table

-- A copy of it is a plain table, and so is a table that has it for a metatable.
try(function() return table.clone(Frozen) { n = 1 } end) --> attempt to call a table value
print(typeof(setmetatable({}, Frozen))) --> table

-- Each run of a declaration makes a shape of its own.
local function declare(factor)
  record Scaled(n)
  function Scaled:get() return self.n * factor end
  return Scaled
end
local sum, shapes = 0, {}
for factor = 1, 100 do
  record Local = { n }
  shapes[Local], shapes[declare(1)] = true, true
  sum += declare(factor)(Local { n = 2 }.n):get()
end
local count = 0
for _ in shapes do count += 1 end
print(sum, count) --> 10100	200

-- Its name is an ordinary local.
do
  record Point = { z }
  print(Point { z = 1 }.z) --> 1
  local function current() return Point end
  Point = "replaced"
  print(current()) --> replaced
end
local record = { record = 1 }
record.record += 1
print(Point(1, 2).y, record.record) --> 2	2
