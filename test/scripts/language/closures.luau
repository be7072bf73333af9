local function counter()
	local count = 0
	return function() count += 1 end, function() return count end
end
local bump, read = counter()
local _, readOther = counter()
for _ = 1, 30 do bump() end
print(read(), readOther()) --> 30	0

-- Each turn of each kind of loop has its own variables, however it ends.
local made = {}
for i = 1, 3 do
	table.insert(made, function() i += 10 return i end)
	if i == 2 then continue end
end
for _, word in { "x", "y" } do
	table.insert(made, function() return word end)
end
local n = 0
while true do
	n += 1
	local copy = n
	table.insert(made, function() copy *= 2 return copy end)
	if n == 2 then break end
end
repeat
	n += 1
	local copy = n
	table.insert(made, function() copy += 0.5 return copy end)
until copy == 4
local results = {}
for index, closure in made do
	results[index] = closure()
end
print(table.concat(results, " "), made[1]()) --> 11 12 13 x y 2 4 3.5 4.5	21

local outer = 1
local function nest()
	return function()
		return function() outer += 1 end
	end
end
nest()()()
print(outer) --> 2

-- A function that captures nothing that can change is made once.
local function constant() return function() return 1 end end
local function capturing(x) return function() return x end end
print(constant() == constant(), capturing(1) == capturing(1)) --> true	false
