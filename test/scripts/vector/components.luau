local a, b = unpack({ vector.create(1.5, -0, -2.5), vector.create(0 / 0, 4, -3) })
print(vector.floor(a), pcall(vector.floor, b)) --> 1, -0, -3	true	nan, 4, -3
print(vector.ceil(a), pcall(vector.ceil, b)) --> 2, -0, -2	true	nan, 4, -3
print(vector.abs(a), pcall(vector.abs, b)) --> 1.5, 0, 2.5	true	nan, 4, 3
print(vector.sign(a), pcall(vector.sign, b)) --> 1, 0, -1	true	0, 1, -1
print(vector.min(a, b), vector.min(a, a, a, vector.zero), pcall(vector.min, b, a))
--> 1.5, -0, -3	0, -0, -2.5	true	nan, -0, -3
print(vector.max(a, b), vector.max(a, a, a, vector.one), pcall(vector.max, b))
--> 1.5, 4, -2.5	1.5, 1, 1	true	nan, 4, -3
print(vector.clamp(a, vector.zero, vector.one), pcall(vector.clamp, b, vector.zero, vector.one))
--> 1, -0, 0	true	nan, 1, 0
print(pcall(function() return vector.clamp(a, vector.zero, vector.create(1, -1, 1)) end))
--> false	script:12: invalid argument #3 to 'clamp' (max.y must be greater than or equal to min.y)
print(pcall(vector.clamp, a, b, b))
--> false	invalid argument #3 to 'clamp' (max.x must be greater than or equal to min.x)
print(pcall(vector.max)) --> false	missing argument #1 to 'max' (vector expected)

local function component(name) return a[name] end
print(component("x"), component("Y"), component("z"), table.isfrozen(getmetatable(a)))
--> 1.5	-0	-2.5	true
print(pcall(component, "w")) --> false	script:18: attempt to index vector with 'w'
print(pcall(component, "Magnitude"))
--> false	script:18: attempt to index vector with 'Magnitude'
print(pcall(component, {})) --> false	script:18: invalid argument #2 (string expected, got table)
