-- Each line calls a function in its fast form, then in its ordinary form.
local x, y = unpack({ 0.75, -2.5 })
print(math.sin(x), pcall(math.sin, y)) --> 0.6816387600233341	true	-0.5984721441039565
print(math.cos(x), pcall(math.cos, y)) --> 0.7316888688738209	true	-0.8011436155469337
print(math.tan(x), pcall(math.tan, y)) --> 0.9315964599440725	true	0.7470222972386603
print(math.asin(x), pcall(math.asin, -x)) --> 0.848062078981481	true	-0.848062078981481
print(math.acos(x), pcall(math.acos, -x)) --> 0.7227342478134157	true	2.4188584057763776
print(math.atan(x), pcall(math.atan, y)) --> 0.6435011087932844	true	-1.1902899496825317
print(math.atan2(x, y), pcall(math.atan2, y, x))
--> 2.8501358591119264	true	-1.2793395323170296
print(math.sinh(x), pcall(math.sinh, 0)) --> 0.82231673193583	true	0
print(math.cosh(x), pcall(math.cosh, y)) --> 1.2946832846768448	true	6.132289479663686
print(math.tanh(x), pcall(math.tanh, 30)) --> 0.6351489523872873	true	1
print(math.exp(x), pcall(math.exp, y)) --> 2.117000016612675	true	0.0820849986238988
print(math.log(x), pcall(math.log, 0)) --> -0.2876820724517809	true	-inf
print(math.log(x, 2), pcall(math.log, 8, 2)) --> -0.4150374992788438	true	3
print(math.log(x, 3), pcall(math.log, 1000, 10)) --> -0.26185950714291484	true	3
print(math.log(x, nil), pcall(math.log, y)) --> -0.2876820724517809	true	nan
print(math.log10(x), pcall(math.log10, 1e-15)) --> -0.12493873660829993	true	-15
print(math.sqrt(x), pcall(math.sqrt, y)) --> 0.8660254037844386	true	nan
print(math.pow(x, y), pcall(math.pow, y, 3)) --> 2.052800957118669	true	-15.625
print(math.fmod(y, x), pcall(math.fmod, -6, 3)) --> -0.25	true	-0
print(math.ldexp(x, y), pcall(math.ldexp, 1, -1074)) --> 0.1875	true	5e-324
print(math.deg(x), pcall(math.deg, math.pi)) --> 42.97183463481174	true	180
print(math.rad(x), pcall(math.rad, 180)) --> 0.013089969389957472	true	3.141592653589793
print(math.pi, math.tau, math.e, math.phi, math.sqrt2, math.huge, math.nan)
--> 3.141592653589793	6.283185307179586	2.718281828459045	1.618033988749895	1.4142135623730951	inf	nan
print(pcall(math.pow)) --> false	missing argument #2 to 'pow' (number expected)
print(pcall(math.atan2, nil, 1))
--> false	invalid argument #1 to 'atan2' (number expected, got nil)
print(pcall(math.log, 1, {})) --> false	invalid argument #2 to 'log' (number expected, got table)
