--!native
-- Counts the primes up to its argument. Without one it does a small case, which trains the build.

local function countPrimes(limit: number): number
	local isComposite = buffer.create(limit + 1)
	local count = 0
	for number = 2, limit do
		if buffer.readu8(isComposite, number) == 0 then
			count += 1
			for multiple = number * number, limit, number do
				buffer.writeu8(isComposite, multiple, 1)
			end
		end
	end
	return count
end

return countPrimes(... or 50_000)
