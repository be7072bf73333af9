local function pair(a, b)
	return a, b
end
print(pair()) --> nil	nil
print(pair(1, 2, 3)) --> 1	2
print((pair(1, 2))) --> 1
print(pair(1, 2), pair(3, 4)) --> 1	3	4
print(select("#", (function() end)()), select("#", ((function() end)()))) --> 0	1
print(pair "text", type(pair { 1 }), pair [[long]]) --> text	table	long	nil

local shapes = { square = { side = 3 } }
function shapes.square:area(scale)
	return self.side ^ 2 * scale
end
function shapes.square.perimeter(square)
	return square.side * 4
end
print(shapes.square:area(2), shapes.square:perimeter(), shapes.square.area({ side = 1 }, 1)) --> 18	12	1

local function fibonacci(n)
	return if n < 2 then n else fibonacci(n - 1) + fibonacci(n - 2)
end
print(fibonacci(15)) --> 610

function isEven(n)
	return n == 0 or isOdd(n - 1)
end
function isOdd(n)
	return n ~= 0 and isEven(n - 1)
end
print(isEven(1000), isEven(1001)) --> true	false

@native
local function double(n)
	return n * 2
end
print(double(21)) --> 42
