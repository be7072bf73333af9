local function try(f) print((select(2, pcall(f)):gsub("^.-:%d+: ", ""))) end

record N(n)
local a, b = N(1), N(2)
print(a == a, a == N(1), a ~= b, a == { n = 1 }) --> true	false	true	false
try(function() return a + 1 end) --> attempt to perform arithmetic (add) on $N and number
try(function() return a < b end) --> attempt to compare $N < $N
try(function() return a .. "" end) --> attempt to concatenate $N with string
try(function() return #a end) --> attempt to get length of a $N value
try(function() return a() end) --> attempt to call a $N value
try(function() for _ in a do end end) --> attempt to iterate over a $N value
print(tostring(a):match("^%$N: 0x%x+$") ~= nil, tostring(a) == `{a}`, tostring(a) == tostring(b)) --> true	true	false

local function of(v) return if type(v) == "record" then v.n else v end
function N.__add(l, r) return N(of(l) + of(r)) end
function N.__sub(l, r) return N(of(l) - of(r)) end
function N.__mul(l, r) return N(of(l) * of(r)) end
function N.__div(l, r) return N(of(l) / of(r)) end
function N.__idiv(l, r) return N(of(l) // of(r)) end
function N.__mod(l, r) return N(of(l) % of(r)) end
function N.__pow(l, r) return N(of(l) ^ of(r)) end
function N.__concat(l, r) return of(l) .. of(r) end
function N.__eq(l, r) return l.n == r.n end
function N.__lt(l, r) return l.n < r.n end
function N:__unm() return N(-self.n) end
function N:__len() return self.n end
function N:__call(k) return self.n * k end
function N:__tostring() return `N({self.n})` end
function N:__iter() return ipairs({ self.n, -self.n }) end

print(a + b, 5 - b, b * 3, a / b, 7 // b, N(7) % b, b ^ 3, -a) --> N(3)	N(3)	N(6)	N(0.5)	N(3)	N(1)	N(8)	N(-1)
print(a .. b, "x" .. a, #b, b(21), string.format("%*", a)) --> 12	x1	2	42	N(1)
print(a == N(1), a ~= N(1), a == b, a < b, b <= a, rawequal(a, N(1))) --> true	false	false	true	false	false
for index, value in b do print(index, value) end
--> 1	2
--> 2	-2

-- `__eq` is for two records that have the same one.
record M(n)
print(a == M(1), a == setmetatable({ n = 1 }, N)) --> false	false
M.__eq = N.__eq
print(a == M(1)) --> true

local list = { N(3), N(1), N(2) }
table.sort(list)
print(table.find(list, N(3)), table.unpack(list)) --> 3	N(1)	N(2)	N(3)

-- A shape can itself be a metamethod.
record Sum(left, right)
M.__add = Sum
print((M(1) + 2).right) --> 2
