local function failure(...) return (select(2, pcall(...))) end

print(("hello world"):gsub("o", "0")) --> hell0 w0rld	2
print(("hello world"):gsub("(%w+) (%w+)", "%2 %1 %0 %%")) --> world hello hello world %	1
print(("abc"):gsub("%w", "%1%1", 2)) --> aabbc	2
print(("abc"):gsub("", "-")) --> -a-b-c-	4
print(("abc d"):gsub("%w*", "x")) --> xx xx	4
print(("aaa"):gsub("^a", 1.5)) --> 1.5aa	1
print(("abc"):gsub("()b", "%1")) --> a2c	1
print(("abc"):gsub("b", "x", 0)) --> abc	0
print(("$a $b $c"):gsub("%$(%w)", { a = 1, b = false })) --> 1 $b $c	3
print(("ab"):gsub(".", setmetatable({}, { __index = function(_, key) return key:upper() end })))
--> AB	2
print(("1 2 3"):gsub("%d", function(digit) if digit ~= "2" then return digit * 2, "x" end end))
--> 2 2 6	3

print(failure(string.gsub, "a", "a", "%2")) --> invalid capture index
print(failure(string.gsub, "a", "a", "%")) --> invalid use of '%' in replacement string
print(failure(string.gsub, "a", "a", { a = {} })) --> invalid replacement value (a table)
print(failure(string.gsub, "a", "a", true))
--> invalid argument #3 to 'gsub' (string/function/table expected, got boolean)
print(failure(string.gsub, "a", "a", function() error("stop", 0) end), ("a"):gsub("a", "b")) --> stop	b	1
