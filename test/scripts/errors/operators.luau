local function try(...) print((select(2, pcall(...)))) end
local none, object = nil, {}
try(function() return none + 1 end) --> script:3: attempt to perform arithmetic (add) on nil and number
try(function() return 1 - object end) --> script:4: attempt to perform arithmetic (sub) on number and table
try(function() return object * object end) --> script:5: attempt to perform arithmetic (mul) on table
try(function() return "ten" / 2 end) --> script:6: attempt to perform arithmetic (div) on string and number
try(function() return true // 2 end) --> script:7: attempt to perform arithmetic (idiv) on boolean and number
try(function() return print % 2 end) --> script:8: attempt to perform arithmetic (mod) on function and number
try(function() return 2 ^ none end) --> script:9: attempt to perform arithmetic (pow) on number and nil
try(function() return -object end) --> script:10: attempt to perform arithmetic (unm) on table
try(function() return vector.one + 1 end) --> script:11: attempt to perform arithmetic (add) on vector and number
try(function() return 1i + 1i end) --> script:12: attempt to perform arithmetic (add) on integer
try(function() return "a" .. none end) --> script:13: attempt to concatenate string with nil
try(function() return object .. "a" .. "b" end) --> script:14: attempt to concatenate table with string
try(function() return 1 .. true end) --> script:15: attempt to concatenate number with boolean
try(function() return #none end) --> script:16: attempt to get length of a nil value
try(function() return #5 end) --> script:17: attempt to get length of a number value
try(function() return #setmetatable({}, { __len = function() return "3" end }) end) --> script:18: '__len' must return a number
try(function() return 1 < "2" end) --> script:19: attempt to compare number < string
try(function() return object <= object end) --> script:20: attempt to compare table <= table
try(function() return none > 1 end) --> script:21: attempt to compare number < nil
try(function() return true >= false end) --> script:22: attempt to compare boolean <= boolean
