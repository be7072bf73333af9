math.randomseed(42)
print(math.random(), math.random(100), math.random(-5, 5), math.random("6"))
--> 0.22072993115387124	5	5	4
math.randomseed(42.9)
print(math.random()) --> 0.22072993115387124
math.randomseed(-1)
print(math.random(2 ^ 31 - 1), math.random(-2 ^ 31, 2 ^ 31 - 2), math.random(3, 3))
--> 1258960337	-2131525403	3
print(pcall(math.random, 0)) --> false	invalid argument #1 to 'random' (interval is empty)
print(pcall(math.random, 2, 1)) --> false	invalid argument #2 to 'random' (interval is empty)
print(pcall(math.random, -2 ^ 31, 2 ^ 31 - 1))
--> false	invalid argument #2 to 'random' (interval is too large)
print(pcall(math.random, 1, 2, 3)) --> false	wrong number of arguments
print(pcall(math.random, nil))
--> false	invalid argument #1 to 'random' (number expected, got nil)
print(pcall(math.randomseed)) --> false	missing argument #1 to 'randomseed' (number expected)
