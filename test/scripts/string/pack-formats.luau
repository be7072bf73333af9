local function failure(...) return (select(2, pcall(...))) end

-- Every size of integer, in both orders, there and back.
local digest, wrong = 0, 0
for size = 1, 16 do
	local format = `<i{size} >i{size} <I{size} >I{size}`
	local high = 2 ^ math.min(8 * size - 1, 53) - 2
	local packed = string.pack(format, -high, -high, high, high)
	for index = 1, #packed do digest = (digest * 31 + packed:byte(index)) % 1000003 end
	local first, second, third, fourth = string.unpack(format, packed)
	wrong += if first == -high and second == -high and third == high and fourth == high then 0 else 1
end
print(digest, wrong) --> 363357	0
print(string.pack(">I9", -1):byte(1, 3)) --> 0	255	255
print(string.unpack(">f <f >s9", string.pack(">f <f >s9", 0.5, -3, "wide"))) --> 0.5	-3	wide	22
print(failure(string.unpack, ">i9", "\0" .. ("\255"):rep(8))) --> 9-byte integer does not fit into Lua Integer

-- Alignment counts from the start of the data, and leaves `c` and `z` alone.
print(string.packsize("!8 b c8 Xi16"), string.packsize("!4 b Xs2 Xx"), string.packsize("b\0d")) --> 16	2	1
print(string.unpack("!4 i4", "....\1\0\0\0", 2)) --> 1	9
print(#string.pack("!4 z s4 x", "", ""), string.packsize("!3 i2 i0002")) --> 9	4
for _, format in { "X", "XX", "X b", "Xc1", "X!" } do
	assert(failure(string.packsize, format):find("invalid next option", 1, true), format)
end
print(failure(string.packsize, "X!17"), failure(string.packsize, "Xy"))
--> integral size (17) out of limits [1,16]	invalid format option 'y'

-- The leftmost fault is the one reported.
print(failure(string.pack, "b y", 300)) --> invalid argument #2 to 'pack' (integer overflow)
print(failure(string.pack, "y b", 300)) --> invalid format option 'y'
print(failure(string.unpack, "x y", "")) --> invalid argument #2 to 'unpack' (data string too short)
