local function try(...) print((select(2, pcall(...)))) end

-- The line is that of the operation that failed, also once the function is hot.
local function total(list)
	local sum = 0
	for _, item in list do
		sum = sum
			+ item.price
			* item.count
	end
	return sum
end
local good = table.create(50, { price = 2, count = 3 })
print(total(good)) --> 300
good[50] = { price = 2 }
try(total, good) --> script:9: attempt to perform arithmetic (mul) on number and nil
good[50] = false
try(total, good) --> script:8: attempt to index boolean with 'price'
try(total) --> script:6: attempt to iterate over a nil value

local function fail(level)
	error("failed", level)
end
local function middle(level)
	fail(level)
end
try(middle, 0) --> failed
try(middle, 1) --> script:22: failed
try(middle, 2) --> script:25: failed
try(middle, 3) --> failed

try(function()
	return setmetatable({}, {
		__index = function(_, key)
			error(`no {key}`, 2)
		end,
	})
		.field
end) --> script:38: no field
try(function()
	return math.floor(
		{}
	)
end) --> script:41: invalid argument #1 to 'floor' (number expected, got table)
