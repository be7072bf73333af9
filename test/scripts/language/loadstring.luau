print(loadstring("return 1 + 1, ...")("argument")) --> 2	argument
shared = "global"
local hidden = "local"
print(loadstring("return shared, hidden")()) --> global	nil
print(loadstring(42)) --> nil	[string "42"]:1: Expected identifier when parsing expression, got '42'
print(loadstring("local x =", "=name")) --> nil	name:1: Expected identifier when parsing expression, got <eof>
print(loadstring("goto done", "@folder/file.luau")) --> nil	folder/file.luau:1: Incomplete statement: expected assignment or a function call
print(pcall(loadstring("local a\nerror('second line')"))) --> false	[string "local a..."]:2: second line
print(pcall(loadstring("error('named')", "name"))) --> false	[string "name"]:1: named
print(pcall(loadstring)) --> false	missing argument #1 to 'loadstring' (string expected)

local function nameOf(label)
	local name = debug.info(loadstring("", label), "s")
	return #name, name:sub(1, 10), name:sub(-6)
end
print(nameOf("=" .. ("n"):rep(300))) --> 255	nnnnnnnnnn	nnnnnn
print(nameOf("@" .. ("p"):rep(300))) --> 255	...ppppppp	pppppp
print(nameOf("@" .. ("p"):rep(255))) --> 255	pppppppppp	pppppp
print(nameOf(("s"):rep(300))) --> 255	[string "s	s..."]

-- The start of a bytecode file is just bad source.
print(loadstring("\6\3\0\0\1", "=bytes")) --> nil	bytes:1: Expected identifier when parsing expression, got ''
