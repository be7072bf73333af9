local zero, infinity, nan = unpack({ 0, math.huge, math.nan })
print(math.pow(1, nan), math.pow(nan, zero), math.pow(-1, infinity), 1 ^ infinity)
--> 1	1	1	1
print(math.pow(-zero, -1), math.pow(-zero, 0.5), math.pow(-infinity, 0.5), math.pow(-8, 1 / 3))
--> -inf	0	inf	nan
print(math.fmod(5, zero), math.fmod(infinity, 1), math.fmod(5, infinity), math.fmod(-2 ^ 31, -1))
--> nan	nan	5	-0
print(math.sin(-zero), math.tan(-zero), math.cos(zero), math.sin(infinity), math.cos(nan))
--> -0	-0	1	nan	nan
print(math.sin(math.pi), math.cos(math.pi / 2), math.tan(math.pi / 2), math.sin(1e22))
--> 1.2246467991473532e-16	6.123233995736766e-17	16331239353195370	-0.8522008497671888
print(math.sin(math.pi / 6), math.sin(math.pi / 4), math.tan(math.pi / 4), math.cos(math.pi))
--> 0.49999999999999994	0.7071067811865475	0.9999999999999999	-1
print(math.asin(1), math.acos(-1), math.acos(zero), math.asin(1.5), math.atan(infinity))
--> 1.5707963267948966	3.141592653589793	1.5707963267948966	nan	1.5707963267948966
print(math.atan2(zero, -zero), math.atan2(-zero, 1), math.atan2(-1, -1), math.atan2(1e-300, 1e300))
--> 3.141592653589793	-0	-2.356194490192345	0
print(math.log10(zero), math.log10(-1), math.log10(infinity), math.log10(5e-324))
--> -inf	nan	inf	-323.3062153431158
print(math.isnan(nan), math.isnan(zero), pcall(math.isnan, "nan")) --> true	false	true	true
print(math.isinf(-infinity), math.isinf(nan), pcall(math.isinf, 1))
--> true	false	true	false
print(math.isfinite(zero), math.isfinite(nan), pcall(math.isfinite, infinity))
--> true	false	true	false
