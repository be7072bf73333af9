-- A record is no table, and each function that needs one says so.
record Point(x, y)
local p = Point(1, 2)
local function try(f, ...) print(select(2, pcall(f, p, ...))) end

try(pairs) --> invalid argument #1 to 'pairs' (table expected, got $Point)
try(ipairs) --> invalid argument #1 to 'ipairs' (table expected, got $Point)
try(next) --> invalid argument #1 to 'next' (table expected, got $Point)
try(rawget, "x") --> invalid argument #1 to 'rawget' (table expected, got $Point)
try(rawset, "x", 1) --> invalid argument #1 to 'rawset' (table expected, got $Point)
try(rawlen) --> invalid argument #1 to 'rawlen' (table or string expected)
try(setmetatable, {}) --> invalid argument #1 to 'setmetatable' (table expected, got $Point)
try(table.freeze) --> invalid argument #1 to 'freeze' (table expected, got $Point)
try(table.clone) --> invalid argument #1 to 'clone' (table expected, got $Point)
try(table.insert, 1) --> invalid argument #1 to 'insert' (table expected, got $Point)
print(pcall(setmetatable, {}, p)) --> false	invalid argument #2 to 'setmetatable' (nil or table expected, got $Point)
print(pcall(table.concat, { p })) --> false	invalid value ($Point) at index 1 in table for 'concat'

local accepting = {}
for name, f in table do
  if pcall(f, p, 1, 1, 1) then table.insert(accepting, name) end
end
print(table.concat(accepting, " ")) --> pack

print(rawequal(p, p), tonumber(p), select(2, pcall(error, p)) == p, assert(p) == p) --> true	nil	true	true
