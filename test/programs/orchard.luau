-- orchard.records1.luauc pins revision 1 of the format for records: never compile it again.
record Point(x: number, y: number)
record Tree = { kind: string, at: Point, fruit: number? }
record Nothing()

function Point.__add(l, r)
  return Point(l.x + r.x, l.y + r.y)
end

function Tree:grow()
  self.fruit = (self.fruit or 0) + self.at.x
end

local trees, at = {}, Point(0, 0)
for row = 1, 50 do
  at += Point(1, 2)
  trees[row] = Tree { kind = if row % 2 == 0 then "pear" else "plum", at = at }
end

local harvest = 0
for _, tree in trees do
  tree:grow()
  tree:grow()
  harvest += tree["fruit"]
end
print(harvest, trees[50].kind, at.y, type(at), typeof(trees[1]), typeof(Nothing()))
print(pcall(function()
  return Tree { height = 3 }
end) == false)
