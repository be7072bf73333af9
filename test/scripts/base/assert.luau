local yes, no = unpack({ 1, false })
print(assert(yes)) --> 1
print(assert(yes, "two", 3)) --> 1	two	3
local first, second = assert(yes, "two")
print(first, second) --> 1	two
assert(yes, "as a statement")
print((assert(yes, "one result"))) --> 1
print(pcall(assert, no)) --> false	assertion failed!
print(pcall(assert)) --> false	missing argument #1
print(pcall(assert, nil, 42)) --> false	42
print(pcall(assert, nil, {}))
--> false	invalid argument #2 to 'assert' (string expected, got table)
print(pcall(function() assert(no, "with a position") end)) --> false	script:13: with a position
print(pcall(function() assert() end)) --> false	script:14: missing argument #1
print(pcall(assert, no, "cut\0here")) --> false	cut
print(#select(2, pcall(assert, no, table.concat(table.create(600, "x"))))) --> 511
