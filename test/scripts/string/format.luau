local function failure(...) return (select(2, pcall(...))) end

local format = string.format
print(format("%d %i %5d|%-5d|%05d %+d % d %.3d %.0d|", 1, -2.9, 3, 4, -5, 6, 7, 8, 0))
--> 1 -2     3|4    |-0005 +6  7 008 |
print(format("%x %X %#x %#o %o %u %08.3x|%#x", 255, 255, 255, 8, 8, -1, 10, 0))
--> ff FF 0xff 010 10 18446744073709551615      00a|0
print(format("%d %d %x %d", 2 ^ 53, 1e30, 2 ^ 63, "12"))
--> 9007199254740992 -9223372036854775808 8000000000000000 12
print(format("%d %x", -9223372036854775807i, -1i)) --> -9223372036854775807 ffffffffffffffff
print(format("%s|%5s|%-5s|%.2s|%5.1s|%s", "a", "b", "c", "defg", "hi", 1.5))
--> a|    b|c    |de|    h|1.5
print(#format("%s", "a\0b"), #format("%1s", "a\0b"), #format("%1s", ("\0"):rep(100))) --> 3	1	100
print(format("%c%3c|%%", 72, 105), #format("%c", 0)) --> H  i|%	1
print((format("%q", 'a"b\\c\r\0\n'):gsub("\n", "NEWLINE"))) --> "a\"b\\c\r\000\NEWLINE"
local named = setmetatable({}, { __tostring = function() return format("<%5.1f>", 2) end })
print(format("%* %* %* %* %*", nil, true, 1e100, named, "end")) --> nil true 1e+100 <  2.0> end

print(failure(format, "%d")) --> missing argument #2
print(failure(format, "%d", "x")) --> invalid argument #2 to 'format' (number expected, got string)
print(failure(format, "%s", nil)) --> invalid argument #2 to 'format' (string expected, got nil)
print(failure(format, "%y", 1)) --> invalid option '%y' to 'format'
print(failure(format, "%", 1)) --> invalid option '%
print(failure(format, "%5*", 1)) --> '%*' does not take a form
print(failure(format, "%------d", 1)) --> invalid format (repeated flags)
print(failure(format, "%.100f", 1)) --> invalid format (width or precision too long)

print(pcall(string.format, "%-+ #0d|%0010.02f", 1, 2)) --> true	+1|0000002.00
print(pcall(string.format, "%-+ #00d", 1)) --> false	invalid format (repeated flags)
print(pcall(string.format, "%1-d", 1)) --> false	invalid option '%-' to 'format'
print(pcall(string.format, "%1.2.d", 1)) --> false	invalid option '%.' to 'format'
print(pcall(string.format, "%.000f", 1)) --> false	invalid format (width or precision too long)
print(string.format("%q", ("a"):rep(15) .. '"\\' .. ("b"):rep(17) .. "\r\0")) --> "aaaaaaaaaaaaaaa\"\\bbbbbbbbbbbbbbbbb\r\000"
