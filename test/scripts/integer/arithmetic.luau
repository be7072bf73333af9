-- Each line calls a function in its fast form, then in its ordinary form.
local a, b, lowest, highest = unpack({ -7i, 2i, integer.minsigned, integer.maxsigned })
print(integer.neg(a), pcall(integer.neg, lowest)) --> 7	true	-9223372036854775808
print(integer.add(a, b), pcall(integer.add, highest, 1i)) --> -5	true	-9223372036854775808
print(integer.sub(a, b), pcall(integer.sub, lowest, 1i)) --> -9	true	9223372036854775807
print(integer.mul(a, b), pcall(integer.mul, highest, b)) --> -14	true	-2
print(integer.div(a, b), pcall(integer.div, b, a)) --> -3	true	0
print(integer.idiv(a, b), pcall(integer.idiv, b, a)) --> -4	true	0
print(integer.rem(a, b), pcall(integer.rem, lowest, -1i)) --> -1	true	0
print(integer.mod(a, b), pcall(integer.mod, b, a)) --> 1	true	-5
print(integer.udiv(a, b), pcall(integer.udiv, b, a)) --> 9223372036854775804	true	0
print(integer.urem(a, b), pcall(integer.urem, b, a)) --> 1	true	2
print(integer.min(b, a, 0i, -8i), pcall(integer.min, b)) --> -8	true	2
print(integer.max(a, b, 9i, 0i), pcall(integer.max, a, b)) --> 9	true	2
print(integer.clamp(a, 0i, b), pcall(integer.clamp, highest, a, b)) --> 0	true	2
print(integer.lt(a, b), integer.le(a, a), pcall(integer.lt, a, a))
--> true	true	true	false
print(integer.gt(a, b), integer.ge(a, a), pcall(integer.ge, a, b))
--> false	true	true	false
print(integer.ult(a, b), integer.ule(a, a), pcall(integer.ule, b, a))
--> false	true	true	true
print(integer.ugt(a, b), integer.uge(b, a), pcall(integer.ugt, a, a))
--> true	false	true	false
print(pcall(function() return integer.div(a, 0i) end)) --> false	script:24: division by zero
print(pcall(integer.urem, a, 0i)) --> false	division by zero
print(pcall(function() return integer.idiv(lowest, -1i) end))
--> false	script:26: integer overflow
print(pcall(integer.clamp, a, b, a))
--> false	invalid argument #3 to 'clamp' (max must be greater than or equal to min)
print(pcall(function() return integer.add(a, 1) end))
--> false	script:30: invalid argument #2 to 'add' (integer expected, got number)
print(pcall(function() return integer.min() end))
--> false	script:32: missing argument #1 to 'min' (integer expected)
