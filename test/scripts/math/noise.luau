print(math.noise(0.5), math.noise(0.3, -7.6), math.noise(100.1, 255.9, -0.7))
--> 0	-0.46993666887283325	0.26999062299728394
print(math.noise(1, 2, 3), math.noise(1e20, 0.5), math.noise(math.huge), math.noise("0.25", nil, 0.5))
--> 0	-0.25	nan	0.31884765625
print(pcall(math.noise)) --> false	missing argument #1 to 'noise' (number expected)
print(pcall(math.noise, 1, {}))
--> false	invalid argument #2 to 'noise' (number expected, got table)
