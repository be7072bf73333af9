-- The comparisons and exchanges of docs/observable-behaviour.md, as digests.
local seed, digest = 1, 0
local function below(limit)
	seed = seed * 48271 % 0x7fffffff
	return seed % limit
end
local function mix(number) digest = (digest * 31 + number) % 1000003 end
local function listOf(length, make)
	local list = table.create(length)
	for index = 1, length do list[index] = make(index) end
	return list
end
local function itself(index) return index end

-- The comparator also looks at the list, and is wrong one time in `lies`.
local function observe(lengths, lies)
	local failures = 0
	for _, length in lengths do
		local ranks = listOf(length, function() return below(8) end)
		local list = listOf(length, itself)
		local isSorted = pcall(table.sort, list, function(left, right)
			mix(left * length + right)
			mix(list[1 + digest % length])
			return (ranks[left] < ranks[right]) ~= (below(lies) == 0)
		end)
		for _, item in list do mix(item) end
		failures += if isSorted then 0 else 1
	end
	return failures, digest
end
print(observe(listOf(24, itself), 1e9)) --> 0	358963
print(observe({ 100, 300 }, 1e9)) --> 0	959020
print(observe(listOf(24, itself), 4)) --> 7	785883

-- Without a comparator, only zeros and NaN show where ties go.
local function signs(length, odd)
	local list = listOf(length, function() return if below(3) == 0 then odd else below(5) - 2 end)
	local isSorted = pcall(table.sort, list)
	for _, number in list do mix(if number ~= number then 9 else math.sign(1 / number) + number) end
	return isSorted
end
for length = 1, 40 do signs(length, -0) end
print(signs(700, -0), digest) --> true	845791
for length = 1, 20 do signs(length, 0 / 0) end
print(signs(100, 0 / 0), digest) --> true	711092

local function misplaced(list)
	table.sort(list)
	local count = 0
	for index = 2, #list do count += if list[index] < list[index - 1] then 1 else 0 end
	return count
end
local function organPipe(index) return math.min(index, 600 - index) end
print(misplaced(listOf(600, function() return below(1e6) / 8 end)), misplaced(listOf(600, organPipe)))
--> 0	0

-- Strings that differ at each side of a block of 16 bytes, or only in length, or in a high byte.
local strings = {}
for _, length in { 0, 1, 15, 16, 17, 31, 32, 33 } do
	for _, tail in { "\255", "a", "\0\0", "\0", "", "a" } do
		table.insert(strings, 1 + below(#strings + 1), string.rep("a", length) .. tail)
	end
end
print(misplaced(strings), #strings, #strings[2], #strings[20], #strings[48]) --> 0	48	1	17	1
