-- Each line calls a function in its fast form, then in its ordinary form.
local a, b = unpack({ 0xf0f0, 0x0ff0 })
print(bit32.band(a, b), bit32.band(a, b, 0x30, 0x10), bit32.band(), pcall(bit32.band, a, "0xff"))
--> 240	16	4294967295	true	240
print(bit32.bor(a, b), bit32.bor(a, b, 1, 2), bit32.bor(), pcall(bit32.bor, a, -1))
--> 65520	65523	0	true	4294967295
print(bit32.bxor(a, b), bit32.bxor(a, b, a, 1), bit32.bxor(), pcall(bit32.bxor, a))
--> 65280	4081	0	true	61680
print(bit32.btest(a, b), bit32.btest(a, b, 1), bit32.btest(), pcall(bit32.btest, a, 1))
--> true	false	true	true	false
print(bit32.bnot(a), pcall(bit32.bnot, -1)) --> 4294905615	true	0
print(bit32.countlz(a), pcall(bit32.countlz, 0)) --> 16	true	32
print(bit32.countrz(a), pcall(bit32.countrz, 0)) --> 4	true	32
print(bit32.byteswap(a), pcall(bit32.byteswap, 0x01020304)) --> 4042260480	true	67305985

local function word(x) return bit32.bor(x, 0) end
print(word(-1.9), word(2.9), word(2 ^ 32 + 5), word(2 ^ 52 + 3), word(-2 ^ 60 + 256), word(1e30), word(0 / 0))
--> 4294967295	2	5	3	256	0	0
print(pcall(function() return bit32.band(a, b, {}) end))
--> false	script:19: invalid argument #3 to 'band' (number expected, got table)
print(pcall(bit32.bnot)) --> false	missing argument #1 to 'bnot' (number expected)
