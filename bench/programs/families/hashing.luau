-- A hash of 64-bit words kept in halves, which shifts by multiplying as code written for Lua 5.1 does. What it
-- hands to `bit32` is huge or has a fraction, at one site after another.

local function rotate(high, low, by)
	local up, down = 2 ^ by, 2 ^ (32 - by)
	return bit32.bor(high * up, low / down), bit32.bor(low * up, high / down)
end

local function permute(highs, lows, round)
	for lane = 1, 25 do
		local other = lane % 25 + 1
		local high = bit32.bxor(highs[lane], bit32.band(-1 - lows[other], highs[other]), round)
		local low = bit32.bxor(lows[lane], highs[other] * 268435456) + lows[other] // 16
		high, low = rotate(high, low % 4294967296, lane)
		highs[lane] = bit32.bor(high * 1073741824, 0) + low // 4
		lows[lane] = bit32.bxor(low * 33554432, high / 128, lane)
	end
end

local function main()
	local highs, lows = table.create(25, 0x12345678), table.create(25, 0x9abcdef0)
	for round = 1, 12000 do
		permute(highs, lows, round)
	end
	print(string.format("%08x%08x", highs[1], lows[1]))
	--> 65f1ab539e88d1fe
end

main()
return main
