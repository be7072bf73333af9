local function failure(...) return (select(2, pcall(...))) end

local word = "engine"
print(word:len(), string.len(""), string.len(1234), string.len("a\0b")) --> 6	0	4	3
print(word:sub(2, 4), word:sub(-3), word:sub(0), word:sub(-100, 100), word:sub(4, 2) == "")
--> ngi	ine	engine	engine	true
print(string.sub(word, 2.9, "3"), string.sub(12345, 2, -2), string.sub(word, 1e10, 2)) --> ng	234	en
print(word:byte(), word:byte(-1), word:byte(2, 4)) --> 101	101	110	103	105
print(select("#", string.byte(word, 7)), select("#", string.byte(word, 0)), (string.byte("", 1)))
--> 0	0	nil
print(string.char() == "", string.char(72, 105, 33, 33, "63"), string.char(255):byte())
--> true	Hi!!?	255
print(("@AZ[`az{ Mixed Case, over two blocks: é"):upper(), ("@AZ[`az{"):lower())
--> @AZ[`AZ{ MIXED CASE, OVER TWO BLOCKS: é	@az[`az{
print(word:reverse(), ("abcdefghijklmnopq"):reverse(), (""):reverse() == "")
--> enigne	qponmlkjihgfedcba	true
print(("ab"):rep(3), ("x"):rep(0) == "", ("x"):rep(-1) == "", #("abc"):rep(1001), #(""):rep(1e9))
--> ababab	true	true	3003	0
print(getmetatable("").__index == string, word.missing) --> true	nil

print(failure(string.rep, "ab", 2 ^ 30)) --> resulting string too large
print(failure(string.char, 65, 256)) --> invalid argument #2 to 'char' (invalid value)
print(failure(string.sub, word)) --> missing argument #2 to 'sub' (number expected)
print(failure(string.upper, {})) --> invalid argument #1 to 'upper' (string expected, got table)
print(failure(string.byte, ("x"):rep(9000), 1, -1)) --> stack overflow (string slice too long)
