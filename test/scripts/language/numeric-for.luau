local function values(first, last, step)
	local seen = {}
	for i = first, last, step do
		table.insert(seen, i)
		if #seen == 5 then break end
	end
	return `[{table.concat(seen, " ")}]`
end
print(values(1, 3, 1), values(3, 1, -1), values(1, 0, 1), values(1, 1, 1)) --> [1 2 3]	[3 2 1]	[]	[1]
print(values(0, 1, 0.25), values(1, 10, 4), values("1", "3", "2")) --> [0 0.25 0.5 0.75 1]	[1 5 9]	[1 3]
print(values(1, 2, 0), values(2, 1, 0), values(1, math.huge, 1)) --> []	[2 2 2 2 2]	[1 2 3 4 5]
print(values(0 / 0, 2, 1), values(1, 0 / 0, 1), values(2, 1, 0 / 0)) --> []	[]	[2]
print(values(2147483646, 2147483649, 1)) --> [2147483646 2147483647 2147483648 2147483649]

-- The body can change neither the bounds nor the count.
local last, turns = 3, 0
for i = 1, last do
	last, i = 100, 50
	turns += 1
end
print(turns) --> 3

local sum = 0
for i = 1, 100 do
	for j = i, 1, -7 do
		sum += j
	end
end
print(sum) --> 26750
