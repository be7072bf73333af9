local bytes = {}
for code = 0, 255 do
	bytes[code + 1] = string.char(code)
end
local everyByte = table.concat(bytes)
local function count(class)
	return (select(2, everyByte:gsub(class, "")))
end
print(count("%a"), count("%c"), count("%d"), count("%g"), count("%l"), count("%p"))
--> 52	33	10	94	26	32
print(count("%s"), count("%u"), count("%w"), count("%x"), count("%z"), count("%W"), count("."))
--> 6	26	62	22	1	194	256
print(count("[a-f%d]"), count("[^%s\200-\255]"), count("[]]"), count("[a-]"), count("[z-a]"), count("%y"))
--> 16	194	1	2	0	1

print(("<a><b>"):match("<(.*)>"), ("<a><b>"):match("<(.-)>"), ("color"):match("colou?r"))
--> a><b	a	color
print(("aaab"):match("^(a*)(a)(a+)b")) --> a	a	a
print(("ab"):match("^a?ab"), ("aaa"):match("^a-$"), ("a1"):match("^%a-2"), ("abc"):match("^%a+%d*c"))
--> ab	aaa	nil	abc
print(`[{("  padded text  "):match("^%s*(.-)%s*$")}]`) --> [padded text]
print(("((a)(b))"):match("((%()%b()(.))")) --> ((a)(	(	(
print(("f(a(b)c) (d"):match("%b()"), ("(d"):match("%b()"), ("'a' 'b'"):match("%b''"))
--> (a(b)c)	nil	'a'
print(("THE (quick) fox"):gsub("%f[%w]%w+%f[%W]", "<%0>")) --> <THE> (<quick>) <fox>	3
print(([[say "it's" now]]):match("([\"'])(.-)%1")) --> "	it's
print(("abc"):match("()b()")) --> 2	3
print(("aa"):match("()%1"), ("a$b^"):match("a$b^"), ("a\0b"):match("%z(.)"), ("a"):match("a\0"))
--> nil	a$b^	b	nil
print(select("#", ("x"):rep(32):match(("(x)"):rep(32)))) --> 32
