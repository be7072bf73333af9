local function names(value) return type(value) .. "/" .. typeof(value) end
print(names(nil), names(true), names(1), names(1i), names("s"))
--> nil/nil	boolean/boolean	number/number	integer/integer	string/string
print(names({}), names(print), names(vector.zero), names(coroutine.create(print)))
--> table/table	function/function	vector/vector	thread/thread

local proxy = newproxy(true)
getmetatable(proxy).__type = "Forged"
print(names(proxy), names(setmetatable({}, { __type = "Forged" })))
--> userdata/userdata	table/table
print(getmetatable(newproxy()), getmetatable(newproxy(false))) --> nil	nil
print(pcall(type, nil)) --> true	nil
print(pcall(typeof, proxy)) --> true	userdata
print(pcall(type)) --> false	missing argument #1
print(pcall(typeof)) --> false	missing argument #1
print(pcall(newproxy, 1))
--> false	invalid argument #1 to 'newproxy' (nil or boolean expected, got number)
