local n = 10
n += 5
n -= 1
n *= 3
n /= 4
print(n) --> 10.5
n //= 2
n ^= 2
n %= 7
n ..= "!"
print(n) --> 4!

local calls, box = 0, { count = 1, 10 }
local function place()
	calls += 1
	return box
end
place().count += 1
place()[#place()] *= 2
print(box.count, box[1], calls) --> 2	20	3
