-- Compiled code shares the work of some functions, and has forms of its own for others. Each must give
-- the bits of the plain function, which is called here in a way that no compiler sees through.
local function plain(name, ...)
	return select(2, pcall(math[name], ...))
end

local function same(left, right)
	return if left ~= left then right ~= right else left == right and 1 / left == 1 / right
end

local samples = { 0, -0, 1, -1, 2, 0.5, 1e-9, 5e-324, 64, 65, 1023, -1074, 1e7, 1e300, math.huge, -math.huge, 0 / 0 }
for index = 1, 200 do
	table.insert(samples, (index - 100) * 0.37)
	table.insert(samples, index * math.pi / 64)
end

local differences = 0
local function compare(name, result, ...)
	if not same(result, (plain(name, ...))) then
		differences += 1
		print(name, result, ...)
	end
end

for _, x in samples do
	local sine, cosine = math.sin(x), math.cos(x)
	compare("sin", sine, x)
	compare("cos", cosine, x)
	compare("pow", 0.99 ^ x, 0.99, x)
	compare("pow", 10 ^ x, 10, x)
	compare("pow", 2 ^ x, 2, x)
	compare("pow", math.pow(1, x), 1, x)
	compare("pow", math.pow(-3, x), -3, x)
	compare("pow", math.pow(x, 2), x, 2)
	compare("log", math.log(x, 2), x, 2)
	compare("log", math.log(x, 10), x, 10)
	compare("log", math.log(x, 3), x, 3)
	compare("log", math.log(7, x), 7, x)
	compare("ldexp", math.ldexp(1.5, x), 1.5, x)
	compare("map", math.map(x, 1, 8, -3, 4), x, 1, 8, -3, 4)

	local whole, fraction = math.modf(x)
	local significand, exponent = math.frexp(x)
	compare("modf", whole, x)
	compare("frexp", significand, x)
	assert(same(fraction, select(2, plain("modf", x))) and same(exponent, select(2, plain("frexp", x))))
end
print(differences) --> 0

-- A power that a double holds is exact. That of ten which is halfway between two prints as upstream's.
local inexact = 0
for base = 2, 40 do
	local product, exponent = 1, 0
	while product < 2 ^ 53 do
		inexact += if base ^ exponent == product then 0 else 1
		product, exponent = product * base, exponent + 1
	end
end
print(inexact, plain("pow", 10, 23)) --> 0	1.0000000000000001e+23
print(plain("pow", 2 / 3, 1837), plain("pow", 2 / 3, 1838), plain("pow", 2, -1074)) --> 5e-324	0	5e-324

-- Beyond the last known point of the arcsine, and at the ends of the others.
for _, x in { 1 - 2 ^ -10, 1 - 2 ^ -11, 1 - 2 ^ -53, 1, -1, 2 ^ -30 } do
	print(math.asin(x), math.acos(x), math.acos(-x), math.atan(x), math.atan2(x, -1))
end
--> 1.5265985556491812	0.04419777114571532	3.097394882444078	0.784909643651259	2.3566830099385343
--> 1.5395450550894227	0.0312512717054739	3.1103413818843193	0.7851539631581023	2.356438690431691
--> 1.5707963118937354	1.4901161193847656e-08	3.141592638688632	0.7853981633974483	2.356194490192345
--> 1.5707963267948966	0	3.141592653589793	0.7853981633974483	2.356194490192345
--> -1.5707963267948966	3.141592653589793	0	-0.7853981633974483	-2.356194490192345
--> 9.313225746154785e-10	1.570796325863574	1.5707963277262191	9.313225746154785e-10	3.1415926526584705
