-- Each line calls a function in its fast form, then in its ordinary form.
local a, b = unpack({ vector.create(1, 2, 3), vector.create(-4, 0.5, 0.1) })
print(vector.create(a.z, 0.1), pcall(vector.create, "1", 2, 3))
--> 3, 0.10000000149011612, 0	true	1, 2, 3
print(vector.magnitude(a), pcall(vector.magnitude, b))
--> 3.7416574954986572	true	4.032369136810303
print(vector.normalize(a), pcall(vector.normalize, vector.zero))
--> 0.26726123690605164, 0.5345224738121033, 0.8017836809158325	true	nan, nan, nan
print(vector.dot(a, b), pcall(vector.dot, a, vector.one)) --> -2.700000047683716	true	6
print(vector.cross(a, b), pcall(vector.cross, a, vector.one))
--> -1.2999999523162842, -12.100000381469727, 8.5	true	-1, 2, -1
print(vector.lerp(a, b, 0.25), pcall(vector.lerp, a, b, "1"))
--> -0.25, 1.625, 2.2750000953674316	true	-4, 0.5, 0.10000000149011612
print(vector.angle(a, b), vector.angle(a, b, vector.one), vector.angle(b, a, vector.one))
--> 1.7507187079573492	-1.7507187079573492	1.7507187079573492
print(pcall(vector.create, 1)) --> false	missing argument #2 to 'create' (number expected)
print(pcall(function() return vector.create(1, 2, nil) end))
--> false	script:17: invalid argument #3 to 'create' (number expected, got nil)
print(pcall(function() return vector.dot(a, 1) end))
--> false	script:19: invalid argument #2 to 'dot' (vector expected, got number)
print(pcall(vector.angle, a, b, 1))
--> false	invalid argument #3 to 'angle' (vector expected, got number)
print(pcall(vector.lerp, a, b, a))
--> false	invalid argument #3 to 'lerp' (number expected, got vector)
