local function each(operation)
	return operation(2.5), operation(-2.5), operation(-0.25), operation(0.49999999999999994), operation(2 ^ 52 + 1)
end
print(each(function(x) return math.floor(x) end)) --> 2	-3	-1	0	4503599627370497
print(each(math.floor)) --> 2	-3	-1	0	4503599627370497
print(each(function(x) return math.ceil(x) end)) --> 3	-2	-0	1	4503599627370497
print(each(math.ceil)) --> 3	-2	-0	1	4503599627370497
print(each(function(x) return math.round(x) end)) --> 3	-3	-0	0	4503599627370497
print(each(math.round)) --> 3	-3	-0	0	4503599627370497
print(each(function(x) return math.sign(x) end)) --> 1	-1	-1	1	1
print(each(math.sign)) --> 1	-1	-1	1	1
print(each(function(x) return math.abs(x) end))
--> 2.5	2.5	0.25	0.49999999999999994	4503599627370497
print(each(math.abs)) --> 2.5	2.5	0.25	0.49999999999999994	4503599627370497
print(math.sign(-0), math.sign(0 / 0), math.floor("2.5")) --> 0	0	2
print(math.modf(-3.75)) --> -3	-0.75
print(math.modf(-1 / 0)) --> -inf	-0
print(math.frexp(-12)) --> -0.75	4
print(math.frexp(5e-324)) --> 0.5	-1073
print(math.frexp(0)) --> 0	0
print(math.frexp(1 / 0)) --> inf	0
print(pcall(math.floor)) --> false	missing argument #1 to 'floor' (number expected)
print(pcall(function() return math.floor("text") end))
--> false	script:23: invalid argument #1 to 'floor' (number expected, got string)
print(pcall(math.abs, 1i)) --> false	invalid argument #1 to 'abs' (number expected, got integer)
