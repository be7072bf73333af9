local function fast(value) return tonumber(value) end
print(fast(1), fast(" 0x10 "), fast("1e2"), fast("1x"), fast(nil), fast({}), fast(1i))
--> 1	16	100	nil	nil	nil	nil
print(pcall(tonumber, "2.5")) --> true	2.5
print(pcall(tonumber, "2.5", 10)) --> true	2.5
print(tonumber("ff", 16), tonumber("0XFF", 16), tonumber(" zz\n", 36), tonumber(101, 2))
--> 255	255	1295	5
print(tonumber("2", 2), tonumber("", 2), tonumber("0x", 16), tonumber("1 1", 2))
--> nil	nil	nil	nil
print(tonumber("-1", 16), tonumber("fffffffffffffffff", 16))
--> 18446744073709552000	18446744073709552000
print(pcall(tonumber)) --> false	missing argument #1
print(pcall(tonumber, "1", 1)) --> false	invalid argument #2 to 'tonumber' (base out of range)
print(pcall(tonumber, "1", 37)) --> false	invalid argument #2 to 'tonumber' (base out of range)
print(pcall(tonumber, nil, 2))
--> false	invalid argument #1 to 'tonumber' (string expected, got nil)
