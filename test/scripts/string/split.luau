local function pieces(...)
	local list = string.split(...)
	return `{#list}:{table.concat(list, "|")}`
end

print(pieces("a,b,,c"), pieces(",a,"), pieces(""), pieces("abc", ""), pieces("", ""))
--> 4:a|b||c	3:|a|	1:	3:a|b|c	0:
print(pieces("a::b:::c", "::"), pieces("a.b", "."), pieces("ab", "abc"), pieces(10203, 0))
--> 3:a|b|:c	2:a|b	1:ab	3:1|2|3
print(pieces("one long piece before the separator -- and one after it", " -- "))
--> 2:one long piece before the separator|and one after it
