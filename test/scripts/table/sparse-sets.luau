-- Sets of integers on either side of what makes an array part. The checksum covers their order and length.
local seed, sum = 7, 0
local function below(limit)
	seed = seed * 48271 % 0x7fffffff
	return seed % limit
end
for round = 1, 400 do
	local set, lowest, span = {}, below(12) - 2, 4 + below(60)
	for _ = 1, 1 + round % 40 do
		set[lowest + below(span)] = true
	end
	for key in set do
		sum = (sum * 31 + key + #set) % 1000003
	end
end
print(sum) --> 921181
