local function sorted(list, comparator)
	table.sort(list, comparator)
	return unpack(list)
end
print(sorted({ 3, -0, 1, 0, -5, 1 / 0, 2, 0, -0 })) --> -5	0	0	-0	-0	1	2	3	inf
print(sorted({ "pear", "", "apple", "app", "Zoo" })) --> 	Zoo	app	apple	pear
print(sorted({ 3, 1, 2, 5, 4 }, function(left, right) return left > right end))
--> 5	4	3	2	1
print(sorted({ 3, 1, 2 }, function() end)) --> 3	1	2

-- Ties and comparisons come in upstream's order.
local asked = {}
local function byLength(left, right)
	table.insert(asked, left .. "<" .. right)
	return #left < #right
end
print(sorted({ "bb", "a", "cc", "d", "ee", "f" }, byLength)) --> f	a	d	cc	ee	bb
print(table.concat(asked, " ")) --> f<bb cc<f bb<cc a<cc ee<cc cc<d ee<cc cc<d bb<ee d<f a<f d<a

local byRank = { __lt = function(left, right) return left.rank < right.rank end }
local function ranked(rank) return setmetatable({ rank = rank }, byRank) end
print(sorted({ ranked(2), ranked(3), ranked(1) }).rank) --> 1
print(pcall(table.sort, { 1, "two" })) --> false	attempt to compare string < number
print(pcall(table.sort, { 1, 2, 3, 4, 5 }, function() return true end))
--> false	invalid order function for sorting
print(pcall(table.sort, { 1, 2 }, function() error("from the comparator") end))
--> false	script:26: from the comparator
print(pcall(table.sort, { 1, 2 }, "comparator"))
--> false	invalid argument #2 to 'sort' (function expected, got string)
print(pcall(table.sort, table.freeze({}))) --> false	attempt to modify a readonly table
print(coroutine.wrap(pcall)(table.sort, { 1, 2 }, coroutine.yield))
--> false	attempt to yield across metamethod/C-call boundary
