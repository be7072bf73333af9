record Point(x, y)
record Node = { value, next }

-- Keys go by identity, whatever `__eq` says.
function Point.__eq() return true end
local a, b = Point(1, 2), Point(1, 2)
local names = { [a] = "a", [b] = "b" }
a.x = 5
print(names[a], names[b], names[Point(1, 2)]) --> a	b	nil

local keys, values = setmetatable({}, { __mode = "k" }), setmetatable({}, { __mode = "v" })
local function fill()
  keys[a], keys[Point()] = 1, 2
  values[1], values.kept, values.gone = Point(), b, Node {}
  record Passing()
  values.shape = Passing
  record Surviving(inner)
  function Surviving:get() return self.inner[1] end
  -- A record keeps its shape and its fields, and `__mode` does not change that.
  Surviving.__mode = "kv"
  return Surviving({ "inner" })
end
local survivor = fill()
collectgarbage()
local count = 0
for _ in keys do count += 1 end
print(count, keys[a], values[1], values.gone, values.shape, rawequal(values.kept, b)) --> 1	1	nil	nil	nil	true
print(survivor:get()) --> inner

-- Old records are given new objects while the collector runs.
local list
for index = 1, 100 do list = Node { value = { index }, next = list } end
for _, key in { "value", "value", "value" } do
  local node = list
  while node do
    node.value = { node.value[1] + 1 }
    node[key] = { node[key][1] + 1 }
    node = node.next
  end
end
collectgarbage()
local sum = 0
while list do sum, list = sum + list.value[1], list.next end
print(sum) --> 5650
