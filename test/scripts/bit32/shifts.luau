local function each(operation)
	local x = 0x80000011
	return operation(x, 0), operation(x, 4), operation(x, -4), operation(x, 32), operation(x, -32), operation(x, 2 ^ 31)
end
print(each(function(x, by) return bit32.lshift(x, by) end))
--> 2147483665	272	134217729	0	0	0
print(each(bit32.lshift)) --> 2147483665	272	134217729	0	0	0
print(each(function(x, by) return bit32.rshift(x, by) end))
--> 2147483665	134217729	272	0	0	0
print(each(bit32.rshift)) --> 2147483665	134217729	272	0	0	0
print(each(function(x, by) return bit32.arshift(x, by) end))
--> 2147483665	4160749569	272	4294967295	0	0
print(each(bit32.arshift)) --> 2147483665	4160749569	272	4294967295	0	0
print(each(function(x, by) return bit32.lrotate(x, by) end))
--> 2147483665	280	402653185	2147483665	2147483665	2147483665
print(each(bit32.lrotate)) --> 2147483665	280	402653185	2147483665	2147483665	2147483665
print(each(function(x, by) return bit32.rrotate(x, by) end))
--> 2147483665	402653185	280	2147483665	2147483665	2147483665
print(each(bit32.rrotate)) --> 2147483665	402653185	280	2147483665	2147483665	2147483665
print(pcall(bit32.lshift, 1)) --> false	missing argument #2 to 'lshift' (number expected)
print(pcall(bit32.arshift)) --> false	missing argument #1 to 'arshift' (number expected)
