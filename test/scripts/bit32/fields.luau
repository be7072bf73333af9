local x, four = unpack({ 0x12345678, 4 })
print(bit32.extract(x, 4, 8), bit32.extract(x, 0, 32), bit32.extract(x, four), bit32.extract(x, four, four))
--> 103	305419896	1	7
print(pcall(bit32.extract, x, "28", nil)) --> true	1
print(bit32.replace(x, 0, four), bit32.replace(x, 0xfff, four, 8), pcall(bit32.replace, x, 1, 0, 32))
--> 305419880	305422328	true	1
print(pcall(function() return bit32.extract(x, -four) end))
--> false	script:7: invalid argument #2 to 'extract' (field cannot be negative)
print(pcall(bit32.extract, x, 0, 0))
--> false	invalid argument #3 to 'extract' (width must be positive)
print(pcall(bit32.extract, x, 30, 3)) --> false	trying to access non-existent bits
print(pcall(function() return bit32.replace(x, 0, 32) end))
--> false	script:12: trying to access non-existent bits
print(pcall(bit32.replace, x, 0, 0, -1))
--> false	invalid argument #4 to 'replace' (width must be positive)
