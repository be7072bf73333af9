local function try(...) print((select(2, pcall(...)))) end
local none, object = nil, {}
try(function() return none.field end) --> script:3: attempt to index nil with 'field'
try(function() return none[1] end) --> script:4: attempt to index nil with number
try(function() return none[object] end) --> script:5: attempt to index nil with table
try(function() return object.a.b end) --> script:6: attempt to index nil with 'b'
try(function() return missing.field end) --> script:7: attempt to index nil with 'field'
try(function() return math.missing.field end) --> script:8: attempt to index nil with 'field'
try(function() return (5)[true] end) --> script:9: attempt to index number with boolean
try(function() return none[("k"):rep(65)] end) --> script:10: attempt to index nil with string
try(function() return vector.one.w end) --> script:11: attempt to index vector with 'w'
try(function() none.field = 1 end) --> script:12: attempt to index nil with 'field'
try(function() ("text")[1] = 1 end) --> script:13: attempt to index string with number
try(function() (vector.one :: any).x = 1 end) --> script:14: attempt to index vector with 'x'
try(function() object[none] = 1 end) --> script:15: table index is nil
try(function() object[0 / 0] = 1 end) --> script:16: table index is NaN
try(function() object[vector.create(0 / 0, 0, 0)] = 1 end) --> script:17: table index contains NaN
try(function() return { [none] = 1 } end) --> script:18: table index is nil
try(function() table.freeze({ a = 1 }).a = 2 end) --> script:19: attempt to modify a readonly table
try(function() table.freeze({ 1 })[1] = 2 end) --> script:20: attempt to modify a readonly table
try(function() table.freeze({}).new = 2 end) --> script:21: attempt to modify a readonly table
try(function() return next(object, "absent") end) --> invalid key to 'next'

local circle = {}
setmetatable(circle, { __index = circle, __newindex = circle })
try(function() return circle.field end) --> script:26: '__index' chain too long; possible loop
try(function() circle.field = 1 end) --> script:27: '__newindex' chain too long; possible loop
