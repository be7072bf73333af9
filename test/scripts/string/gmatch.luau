local function all(subject, pattern)
	local found = {}
	for first, second in subject:gmatch(pattern) do
		table.insert(found, if second then `{first}={second}` else `<{first}>`)
	end
	return table.concat(found, " ")
end

print(all("one two  three", "%a+"), all("a=1, b=2", "(%w)=(%w)")) --> <one> <two> <three>	a=1 b=2
print(all("ab,c", "%a*"), all("ab", "()")) --> <ab> <> <c> <>	<1> <2> <3>
-- The same pattern is anchored for match, but not for gmatch.
print(("a^a"):match("^a"), all("a^a", "^a"), ("^a"):match("^a")) --> a	<^a>	nil

local letters, digits = ("a1b2"):gmatch("%a"), ("a1b2"):gmatch("%d")
print(letters(), digits(), letters(), digits(), select("#", letters()), select("#", letters()))
--> a	1	b	2	0	0
