local function create(x) return integer.create(x) end
print(create(-5), create(0.5), create(2 ^ 63), create(-2 ^ 63), create(0 / 0), pcall(integer.create, "7"))
--> -5	nil	nil	-9223372036854775808	nil	true	7
print(integer.tonumber(create(3)), pcall(integer.tonumber, integer.maxsigned))
--> 3	true	9223372036854776000
print(integer.fromstring(" -12 "), integer.fromstring("0xFFFFFFFFFFFFFFFF"), integer.fromstring("z", 36))
--> -12	-1	35
print(integer.fromstring("9223372036854775808"), integer.fromstring("-99999999999999999999"))
--> 9223372036854775807	-9223372036854775808
print(integer.fromstring(""), integer.fromstring("1.5"), integer.fromstring("12x"), integer.fromstring("0x1", 8))
--> nil	nil	nil	nil
print(pcall(integer.fromstring, "1", 1))
--> false	invalid argument #2 to 'fromstring' (base out of range)
print(pcall(integer.tonumber, 1))
--> false	invalid argument #1 to 'tonumber' (integer expected, got number)
