-- Without a comparator, strings are sorted by a key: the eight bytes after the prefix that they all share.

local function less(left, right)
	return left < right
end

local function sortsAsWithComparator(list)
	local expected = table.clone(list)
	table.sort(expected, less)
	table.sort(list)
	for index, item in expected do
		if list[index] ~= item then
			return false
		end
	end
	return true
end

-- Keys tie where strings differ only later, or only in how many zero bytes they end with.
local ENDINGS = { "", "\0", "\0\0", "a", "\255", "a\0", "1234567", "12345678", "123456789", "12345678\0" }
for _, prefix in { "", "x", string.rep("shared/", 5) } do
	local list = {}
	for index = 1, 60 do
		list[index] = prefix .. ENDINGS[index * 7 % 10 + 1] .. ENDINGS[index // 6 % 10 + 1]
	end
	print(sortsAsWithComparator(list))
end
--> true
--> true
--> true

-- A comparator that decides as late as it can finds the order that gives the poorest pivots.
local ranks, positions, decided, candidate = {}, {}, 0, nil
for index = 1, 120 do
	positions[index] = index
end
table.sort(positions, function(left, right)
	if not ranks[left] and not ranks[right] then
		decided += 1
		ranks[if left == candidate then left else right] = decided
	end
	candidate = if not ranks[left] then left elseif not ranks[right] then right else candidate
	return (ranks[left] or 999) < (ranks[right] or 999)
end)
local numbers, strings = {}, {}
for index = 1, 120 do
	numbers[index] = ranks[index] or 999
	strings[index] = string.format("%03d", numbers[index])
end
print(sortsAsWithComparator(numbers), sortsAsWithComparator(strings)) --> true	true
