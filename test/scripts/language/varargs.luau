local function count(...)
	return select("#", ...)
end
print(count(), count(nil), count(nil, nil), count(1, nil, 3), count(...)) --> 0	1	2	3	0

local function split(first, second, ...)
	local third, fourth = ...
	return first, second, third, fourth, (...), count(...)
end
print(split()) --> nil	nil	nil	nil	nil	0
print(split(1, 2, 3)) --> 1	2	3	nil	3	1
print(split(1, 2, 3, 4, 5)) --> 1	2	3	4	3	3

local function places(...)
	return #{ ... }, #{ ..., 0 }, #{ 0, ... }, select(-1, ...), select(2, ...)
end
print(places("a", "b", "c")) --> 3	2	4	c	b	c

local function sum(first, ...)
	return if first then first + sum(...) else 0
end
print(sum(table.unpack(table.create(100, 2)))) --> 200
print(count(table.unpack(table.create(5000, 0)))) --> 5000

local function reassigns(first, ...)
	first = "changed"
	return first, ...
end
print(reassigns(1, 2, nil)) --> changed	2	nil
