print(("hello world"):find("wor")) --> 7	9
print(("a.b+c"):find(".b+", 1, true)) --> 2	4
print(("f(x)]"):find(")]")) --> 4	5
print(("abcabc"):find("b", -3)) --> 5	5
print(("abc"):find("", 4)) --> 4	3
print(("abc"):find("", 5), ("abc"):find("abcd"), ("abc"):find("\0")) --> nil	nil	nil
print(("key = value"):find("(%w+) = ()(%w+)")) --> 1	11	key	7	value
print(("aXb"):find("^X"), ("aXb"):find("^X", 2)) --> nil	2	2

-- Every place in and across the blocks that are searched at once.
local misses = 0
for before = 0, 40 do
	local subject = ("n.e"):rep(20):sub(1, before) .. "nee"
	local plain, pattern = subject:find("nee", 1, true), subject:find("[\128-\255e]e$")
	if plain ~= before + 1 or pattern ~= before + 2 or subject:find("nee", before + 2) then
		misses += 1
	end
end
print(misses) --> 0
