local list = { 4, 3, 2, 1 }
print(pcall(table.sort, list, function(left, right) table.insert(list, 0) return left < right end))
--> false	table modified during sorting

-- The comparator collects, moves the stack, and catches an error of its own.
local function recurse(depth) return if depth == 0 then 0 else 1 + recurse(depth - 1) end
local function busy(left, right)
	collectgarbage()
	pcall(function() return left.absent.field end)
	return left[1] + recurse(500) < right[1] + 500
end
list = { { 3 }, { 1 }, { 4 }, { 2 }, { 5 } }
table.sort(list, busy)
print(list[1][1], list[2][1], list[3][1], list[4][1], list[5][1]) --> 1	2	3	4	5

-- McIlroy's adversary makes every pivot poor, which brings heapsort in.
local size, ranks, nextRank, candidate, comparisons = 200, {}, 0, nil, 0
local function adversary(left, right)
	comparisons += 1
	if not ranks[left] and not ranks[right] then
		nextRank += 1
		ranks[if left == candidate then left else right] = nextRank
	end
	if not ranks[left] then candidate = left elseif not ranks[right] then candidate = right end
	return (ranks[left] or size) < (ranks[right] or size)
end
local items, killer = {}, {}
for index = 1, size do items[index] = index end
table.sort(items, adversary)
for index = 1, size do killer[index] = ranks[index] or size end
table.sort(killer)
local misplaced = 0
for index = 2, size do misplaced += if killer[index] < killer[index - 1] then 1 else 0 end
print(comparisons, items[1], items[100], items[200], misplaced) --> 4756	1	130	157	0
