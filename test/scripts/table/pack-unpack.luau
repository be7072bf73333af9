local packed = table.pack(1, nil, 3, nil)
print(packed.n, #packed, table.pack().n, table.unpack(packed, 1, packed.n))
--> 4	3	0	1	nil	3	nil
print(unpack({ 1, 2, 3 }, 2)) --> 2	3
print(unpack({ [-1] = "a", [0] = "b", "c" }, -1, 2)) --> a	b	c	nil
print(select("#", unpack({})), select("#", unpack({}, 1, 7997)), unpack == table.unpack)
--> 0	7997	false
print(unpack({}, 2 ^ 31 - 2, 2 ^ 31 - 1)) --> nil	nil
print(pcall(unpack, {}, 1, 7998)) --> false	too many results to unpack
print(pcall(unpack, {}, -2 ^ 31, 2 ^ 31 - 1)) --> false	too many results to unpack
print(pcall(unpack)) --> false	missing argument #1 to 'unpack' (table expected)
