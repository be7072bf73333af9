local function failure(...) return (select(2, pcall(...))) end

local text = "aé€😀"
print(utf8.char(97, 233, 0x20ac, 0x1f600) == text, utf8.char() == "", #utf8.char(0x7f, 0x80, 0x7ff, 0x800))
--> true	true	8
print(utf8.codepoint(text, 1, -1)) --> 97	233	8364	128512
print(utf8.len(text), utf8.len(text, 2, 4), utf8.len(""), utf8.len(("x"):rep(37) .. text:rep(3)))
--> 4	2	0	49
print(utf8.offset(text, 3), utf8.offset(text, 5), utf8.offset(text, 6), utf8.offset(text, 0, 5))
--> 4	11	nil	4
print(utf8.offset(text, -1), utf8.offset(text, -4), utf8.offset(text, -5), utf8.offset(text, 2, 4))
--> 7	1	nil	7
print(text:gsub(utf8.charpattern, "<%0>")) --> <a><é><€><😀>	4

local found = {}
for position, code in utf8.codes(text) do
	table.insert(found, `{position}:{code}`)
end
print(table.concat(found, " ")) --> 1:97 2:233 4:8364 7:128512

-- A stray continuation, a cut sequence, a long form, a surrogate, and a code that is too large.
local positions = {}
for _, bad in { "\x80", "\xe2\x82", "\xc0\x80", "\xed\xa0\x80", "\xf4\x90\x80\x80" } do
	table.insert(positions, (select(2, utf8.len("é" .. bad))))
end
print(table.concat(positions, " ")) --> 3 3 3 3 3

print(failure(utf8.codepoint, "\xff")) --> invalid UTF-8 code
print(failure(utf8.codes("é\x80"), "é\x80", 0)) --> invalid UTF-8 code
print(failure(utf8.codepoint, text, 1, 11)) --> invalid argument #3 to 'codepoint' (out of range)
print(failure(utf8.char, 0x110000)) --> invalid argument #1 to 'char' (value out of range)
print(failure(utf8.len, text, 12)) --> invalid argument #2 to 'len' (initial position out of string)
print(failure(utf8.len, text, 1, 11)) --> invalid argument #3 to 'len' (final position out of string)
print(failure(utf8.offset, text, 1, 3)) --> initial position is a continuation byte
print(failure(utf8.offset, text, 1, 12)) --> invalid argument #3 to 'offset' (position out of range)
