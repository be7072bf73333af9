local function read(...)
	local results = {}
	for index, numeral in { ... } do
		results[index] = tostring(tonumber(numeral))
	end
	return table.concat(results, " ")
end

print(read("12", "-0", "+7", ".5", "5.", "1e3", "1E-2", " \t\n8\r\v\f ")) --> 12 -0 7 0.5 5 1000 0.01 8
print(read("", " ", ".", "-", "1e", "1e+", "e1", "1 2", "--1", "1..2", "1_000", "0b1", "1f"))
--> nil nil nil nil nil nil nil nil nil nil nil nil nil
print(read("0x10", "-0XfF", "0x.8", "0x1p4", "0x1.8p-1", "0x", "0x.", "0x1p", "0xg"))
--> 16 -255 0.5 16 0.75 nil nil nil nil
print(read("inf", "-Infinity", "NaN", "nan(a_1)", "infin", "nan(", "nan(-)"))
--> inf -inf nan nan nil nil nil
print(read("1e309", "1e-400", "0e99999999999999999999", "1e99999999999999999999")) --> inf 0 0 inf
-- Ties go to the even neighbour, unless any later digit is set.
print(read("9007199254740993", "9007199254740995", "9007199254740993." .. ("0"):rep(900) .. "1"))
--> 9007199254740992 9007199254740996 9007199254740994
print(read("0x20000000000001", "0x20000000000003", "0x20000000000001.00000000001"))
--> 9007199254740992 9007199254740996 9007199254740994
print(read("0x1p-1074", "0x1p-1075", "0x1.1p-1075", "0x1p1023", "0x1.fffffffffffff8p1023"))
--> 5e-324 0 5e-324 8.98846567431158e+307 inf
print(read("0." .. ("0"):rep(400) .. "1e401", "1" .. ("0"):rep(1000) .. "e-1000")) --> 1 1
-- A zero byte ends the text.
print(read("4\0x", "\0004")) --> 4 nil
print("10" + 5, "0x10" * " 2 ") --> 15	32
