local function fail(...) error(...) end
local function outer(level)
	fail("deep", level)
end
print(pcall(fail, "text")) --> false	script:1: text
print(pcall(outer, 0)) --> false	deep
print(pcall(outer, 2)) --> false	script:3: deep
print(pcall(outer, 3)) --> false	deep
print(pcall(outer, 99)) --> false	deep
print(pcall(fail, 12)) --> false	script:1: 12
print(type(select(2, pcall(fail, 12, 0)))) --> number
print(pcall(fail)) --> false	nil
print(pcall(fail, true)) --> false	true
print(select(2, pcall(fail, { code = 7 })).code) --> 7
print(pcall(error, "text", "level"))
--> false	invalid argument #2 to 'error' (number expected, got string)
print(xpcall(fail, function(message) return "handled " .. message end, "text"))
--> false	handled script:1: text
print(pcall(pcall)) --> false	missing argument #1
print(pcall(xpcall, print)) --> false	missing argument #2 to 'xpcall' (function expected)
