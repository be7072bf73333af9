local function order(a, b)
	return a < b, a <= b, a > b, a >= b, a == b, a ~= b
end
print(order(1, 2)) --> true	true	false	false	false	true
print(order(2, 2)) --> false	true	false	true	true	false
print(order(0, -0)) --> false	true	false	true	true	false
print(order(0 / 0, 1)) --> false	false	false	false	false	true
print(order("a", "b")) --> true	true	false	false	false	true
print(order("a", "a\0")) --> true	true	false	false	false	true
print(order("Z", "a")) --> true	true	false	false	false	true
print(order("10", "9")) --> true	true	false	false	false	true
print(order("\255", "a")) --> false	false	true	true	false	true

-- With NaN, `not (a < b)` is not `a >= b`.
local function branches(a, b)
	return if not (a < b) then 1 else 0, if not (a <= b) then 1 else 0, if a >= b then 1 else 0
end
print(branches(0 / 0, 0)) --> 1	1	0

local function constants(a)
	return a == nil, a == true, a == false, a == 1, a == "1", a ~= 1
end
print(constants(nil)) --> true	false	false	false	false	true
print(constants(false)) --> false	false	true	false	false	true
print(constants(1)) --> false	false	false	true	false	false
print(constants("1")) --> false	false	false	false	true	true

local function same(a, b)
	return a == b
end
local object = {}
print(same(object, object), same({}, {}), same(print, print), same(nil, false), same(0 / 0, 0 / 0)) --> true	false	true	false	false
print(same(vector.one, vector.create(1, 1, 1)), same(1i, 1i), same(1i, 1)) --> true	true	false
