local a, b = unpack({ -256i, 0xff0i })
print(integer.band(a, b), integer.band(), pcall(integer.band, a, b, 0x100i))
--> 3840	-1	true	256
print(integer.bor(a, b), integer.bor(), pcall(integer.bor, b, 1i, 2i)) --> -16	0	true	4083
print(integer.bxor(a, b), integer.bxor(), pcall(integer.bxor, a, b, a))
--> -3856	0	true	4080
print(integer.btest(a, b), integer.btest(), pcall(integer.btest, a, 1i))
--> true	true	true	false
print(integer.bnot(a), pcall(integer.bnot, 0i)) --> 255	true	-1
print(integer.lshift(a, 4i), integer.lshift(a, -60i), pcall(integer.lshift, a, 64i))
--> -4096	15	true	0
print(integer.rshift(a, 60i), integer.rshift(a, -4i), pcall(integer.rshift, a, integer.minsigned))
--> 15	-4096	true	0
print(integer.arshift(a, 4i), integer.arshift(a, -64i), pcall(integer.arshift, a, 99i))
--> -16	0	true	-1
print(integer.lrotate(a, 4i), pcall(integer.lrotate, b, -4i)) --> -4081	true	255
print(integer.rrotate(b, 68i), pcall(integer.rrotate, a, 8i)) --> 255	true	72057594037927935
print(integer.countlz(b), pcall(integer.countlz, 0i)) --> 52	true	64
print(integer.countrz(b), pcall(integer.countrz, 0i)) --> 4	true	64
print(integer.bswap(b), pcall(integer.bswap, a))
--> -1148699379956187136	true	72057594037927935
print(integer.extract(b, 4i), integer.extract(a, 0i, 64i), pcall(integer.extract, b, 8i, 8i))
--> 1	-256	true	15
print(integer.replace(b, 0i, 4i), integer.replace(b, -1i, 8i, 8i)) --> 4064	65520
print(pcall(function() return integer.extract(a, 64i) end))
--> false	script:25: invalid argument #2 to 'extract' (field cannot be negative)
print(pcall(integer.extract, a, 0i, 0i))
--> false	invalid argument #3 to 'extract' (width must be positive)
print(pcall(integer.replace, a, b, 60i, 5i)) --> false	trying to access non-existent bits
