local function three() return 1, 2, 3 end
local key = "computed"
local t = { 10, 20; name = "n", [key] = true, [2.5] = "half", [true] = "yes", three() }
print(#t, t[3], t.name, t.computed, t[2.5], t[true], t.missing, t[nil], t[0 / 0]) --> 5	1	n	true	half	yes	nil	nil	nil
print(#{ three(), three() }, #{ (three()) }, ({ [1] = "keyed", "listed" })[1], ({ a = 1, a = 2 }).a) --> 4	1	listed	2

-- Keys are values: 1 is not "1", and the two zeros are one.
local keys = { [1] = "number", ["1"] = "string", [0] = "zero", [1i] = "integer" }
keys[vector.create(1, 2, 3)], keys[print], keys[keys] = "vector", "function", "itself"
print(keys[1.0], keys["1"], keys[-0], keys[1i], keys[vector.create(1, 2, 3)], keys[print], keys[keys]) --> number	string	zero	integer	vector	function	itself

-- From a record to a map and back.
local record = {}
for i = 1, 300 do record["field" .. i] = i end
for i = 1, 299 do record["field" .. i] = nil end
print(record.field1, next(record)) --> nil	field300	300

local backwards = {}
for i = 100, 1, -1 do backwards[i] = i end
print(#backwards, backwards[1], backwards[100], backwards[101]) --> 100	1	100	nil

-- One site that sees many layouts.
local function x(object) return object.x end
local sum = 0
for i = 1, 30 do
	sum += x({ x = i }) + x({ y = 0, x = 1 }) + (x({ z = 1 }) or 0) + x(vector.create(1, 0, 0))
end
print(sum) --> 525
