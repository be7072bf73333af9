local function keysOf(t)
	local keys = {}
	for key in t do
		table.insert(keys, tostring(key))
	end
	return table.concat(keys, " ")
end
print(keysOf({ name = 1, health = 2, position = 3, velocity = 4, id = 5 })) --> name position id velocity health

local grown = {}
for word in ("the quick brown fox jumps over a lazy dog"):gmatch("%a+") do
	grown[word] = true
end
print(keysOf(grown)) --> a fox the quick jumps dog brown lazy over
print(keysOf(table.clone(grown))) --> a fox the quick jumps dog brown lazy over
print(keysOf({ [10] = 1, [200] = 1, [-3] = 1, [0.5] = 1, [true] = 1, [false] = 1 })) --> 10 true 0.5 200 false -3
print(keysOf({ "a", "b", x = 1, [4] = 1, y = 1 })) --> 1 2 y x 4

local late = { z = 1 }
late[3], late[2], late[1] = 3, 2, 1
print(keysOf(late)) --> 1 2 3 z
