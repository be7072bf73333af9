local function try(f) print((select(2, pcall(f)):gsub("^.-:%d+: ", ""))) end

record Point(x, y)
local p = Point(1, 2)
p.x, p["y"] = 10, 20
p.x += 1
for _, key in { "x", "y" } do p[key] *= 2 end
print(p.x, p.y) --> 22	40

p.x = nil
print(p.x) --> nil
p.x = 3
print(p.x) --> 3

-- The shape has no say in fields.
Point.__index = function() return "fallback" end
Point.__newindex = function() print("intercepted") end
Point.x, Point.z = "static", "static"
p.x = nil
print(p.x) --> nil
p.x = 4
print(p.x) --> 4
try(function() return p.z end) --> $Point has no field 'z'
try(function() p.z = 1 end) --> $Point has no field 'z'
try(function() p.z = nil end) --> $Point has no field 'z'
for _, key in { "z", string.rep("z", 100) } do
  try(function() return p[key] end)
  try(function() p[key] = 1 end)
end
--> $Point has no field 'z'
--> $Point has no field 'z'
--> $Point has no such field
--> $Point has no such field
try(function() return p[1] end) --> attempt to index $Point with number
try(function() p[nil] = 1 end) --> attempt to index $Point with nil

-- A field's name means nothing to the VM, and fields and methods are apart.
record Odd = { __index, __add, __tostring, __mode, size }
function Odd:size() return self.size * 2 end
local odd = Odd { __add = function() return 1 end, __index = {}, __tostring = print, size = 4 }
print(odd.size, odd:size(), odd.__add(), tostring(odd):sub(1, 8)) --> 4	8	1	$Odd: 0x
try(function() return odd + odd end) --> attempt to perform arithmetic (add) on $Odd
try(function() return odd:__add() end) --> attempt to call missing method '__add' of $Odd

local view = setmetatable({}, { __index = p, __newindex = p })
view.y = 9
print(view.y, p.y, next(view)) --> 9	9	nil
try(function() return view.z end) --> $Point has no field 'z'

Origin = Point(5, 6)
print(Origin.y) --> 6

-- One site, with more layouts than it remembers, and tables among them.
record A(v) record B(a, v) record C(a, b, v) record D(v, a) record E(a, v, b)
record F(v) record G(a, v) record H(a, b, c, v) record I(v, a) record J(a, v)
local all = { A(), B(), { v = 0 }, C(), D(), E(), { w = 0 }, F(), G(), H(), I(), J() }
local function bump(item, key)
  item.v = (item.v or 0) + 1
  item[key] += 1
end
local sum = 0
for count = 1, #all do
  for _ = 1, 10 do for index = 1, count do bump(all[index], "v") end end
end
for index, item in all do sum += item.v * index end
print(sum) --> 7280
