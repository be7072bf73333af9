local one, zero, nan = unpack({ 1, 0, math.nan })
print(math.max(one), math.max(one, 3), math.max(one, 2, 5, 4), pcall(math.max, "7", 2))
--> 1	3	5	true	7
print(math.min(one), math.min(one, 3), math.min(one, 2, 5, -4), pcall(math.min, "7", 2))
--> 1	1	-4	true	2
print(math.max(nan, one), math.max(one, nan), math.min(zero, -zero), math.max(-zero, zero))
--> nan	1	0	-0
print(math.clamp(one, 2, 3), math.clamp(5, one, 3), math.clamp(nan, 1, 2), pcall(math.clamp, 2, 1, "3"))
--> 2	3	nan	true	2
print(math.lerp(one, 3, 0.25), math.lerp(math.huge, 3, one), pcall(math.lerp, 1, 3, 2))
--> 1.5	3	true	5
print(math.map(one, 0, 4, 10, 20), math.map(one, 1, 1, 0, 1)) --> 12.5	nan
print(pcall(math.max)) --> false	missing argument #1 to 'max' (number expected)
print(pcall(function() return math.min(one, 2, 3, nil) end))
--> false	script:14: invalid argument #4 to 'min' (number expected, got nil)
print(pcall(function() return math.clamp(one, 3, 2) end))
--> false	script:16: invalid argument #3 to 'clamp' (max must be greater than or equal to min)
print(pcall(math.clamp, 1, nan, 2))
--> false	invalid argument #3 to 'clamp' (max must be greater than or equal to min)
print(pcall(math.lerp, 1, 2)) --> false	missing argument #3 to 'lerp' (number expected)
print(pcall(math.map, 1, 2, 3, 4)) --> false	missing argument #5 to 'map' (number expected)
