-- One site meets values of several types, at first each alone and then in turns.
local function each(operation, ...)
	local operands, results = { ... }, {}
	for index, operand in operands do
		for _ = 1, 80 do
			results[index] = operation(operand)
		end
	end
	for _ = 1, 80 do
		for index, operand in operands do
			assert(operation(operand) == results[index])
		end
	end
	print(table.unpack(results))
end

local v = vector.create(7, -7, 0.3)
each(function(a) return a + a end, v, 2, "3") --> 14, -14, 0.6000000238418579	4	6
each(function(a) return -a end, v, 2) --> -7, 7, -0.30000001192092896	-2
each(function(a) return v * a end, 2, vector.one, "3") --> 14, -14, 0.6000000238418579	7, -7, 0.30000001192092896	21, -21, 0.9000000357627869
each(function(a) return a // 2 end, v, 7) --> 3, -4, 0	3
each(function(a) return v // a end, 0.1, vector.create(2, 0, -1)) --> 69, -70, 3	3, -inf, -1
each(function(a) return 1 // a end, v, 0.1) --> 0, -1, 3	10
each(function(a) return #a end, "abc", { 1 }, setmetatable({}, { __len = function() return 9 end })) --> 3	1	9
each(function(a) return a.x end, v, { x = 1 }, { y = 2, x = 3 }) --> 7	1	3
each(function(a) return a:len() end, "abc", { len = function() return 1 end }) --> 3	1
each(function(a) return a.missing == nil end, "abc", { missing = 1 }) --> true	false
