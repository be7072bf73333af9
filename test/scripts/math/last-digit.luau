-- A change in any last bit changes the checksum. Upstream misrounds about one result in a thousand;
-- none of those is among these.
local function checksum(operation, first, stride)
	local total = 0
	for index = 0, 99 do
		local fraction = math.frexp(operation(first + index * stride))
		total = (total * 31 + fraction * 2 ^ 53 % 1024) % 1000003
	end
	return total
end
print(checksum(math.sin, -7, 0.14), checksum(math.cos, -7, 0.15), checksum(math.sin, 1000, 9871.3))
--> 478919	756057	789648
print(checksum(math.tan, -7, 0.15), checksum(math.atan, -5, 0.11)) --> 706493	475590
print(checksum(math.asin, -0.99, 0.02), checksum(math.acos, -0.99, 0.02)) --> 173100	673149
print(checksum(function(x) return math.atan2(x, 2 - x * x) end, -5, 0.11)) --> 960406
print(checksum(math.log10, 0.01, 0.37), checksum(math.log, 0.01, 0.37), checksum(math.exp, -5, 0.11))
--> 618983	547104	668111
