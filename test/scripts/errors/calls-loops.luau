local function try(...) print((select(2, pcall(...)))) end
local none, object = nil, {}
try(function() none() end) --> script:3: attempt to call a nil value
try(function() object() end) --> script:4: attempt to call a table value
try(function() object.field() end) --> script:5: attempt to call a nil value
try(function() object:method() end) --> script:6: attempt to call missing method 'method' of table
try(function() none:method() end) --> script:7: attempt to index nil with 'method'
try(function() ("text"):method() end) --> script:8: attempt to call missing method 'method' of string
try(function() (5):method() end) --> script:9: attempt to index number with 'method'
try(function() ({ method = 5 }):method() end) --> script:10: attempt to call a number value
try(42) --> attempt to call a number value
try(function() for _ = none, 2 do end end) --> script:12: invalid 'for' initial value (number expected, got nil)
try(function() for _ = 1, object do end end) --> script:13: invalid 'for' limit (number expected, got table)
try(function() for _ = 1, 2, "step" do end end) --> script:14: invalid 'for' step (number expected, got string)
try(function() for _ in none do end end) --> script:15: attempt to iterate over a nil value
try(function() for _ in "text" do end end) --> script:16: attempt to iterate over a string value
try(function() for _ in pairs(none) do end end) --> script:17: invalid argument #1 to 'pairs' (table expected, got nil)
try(function() for _ in next, 5 do end end) --> script:18: invalid argument #1 to 'next' (table expected, got number)
try(function() for _ in setmetatable({}, { __iter = function() end }) do end end) --> script:19: attempt to call a nil value
try(function() for _ in setmetatable({}, { __iter = function() return 5 end }) do end end) --> script:20: attempt to call a number value
