-- However a string is made, it is the one that has its bytes. The lengths straddle a word, a cell and a vector.
local text = "\0a\0\0bcdefghijklmnopqrstuvwxyz\0\255\0"
local seen, count = {}, 0
for first = 1, #text do
	for last = first - 1, #text do
		local piece = text:sub(first, last)
		assert(#piece == last - first + 1)
		assert(piece == string.char(text:byte(first, last)))
		for cut = 0, #piece do
			local head, tail = piece:sub(1, cut), piece:sub(cut + 1)
			assert(head .. tail == piece and head .. "" .. tail == piece)
			assert(table.concat({ head, tail }) == piece)
		end
		count += if seen[piece] then 0 else 1
		seen[piece] = true
	end
end
print(count) --> 525

-- Zeros at the end count.
print("a" == "a\0", "" .. "\0" == "", #("a" .. "\0" .. "\0")) --> false	false	3
print("abc" .. 12 .. "def" .. "ghijklmnop") --> abc12defghijklmnop

-- Bytes that lie at the end of any page of the memory.
local bytes = buffer.create(0x10010)
buffer.fill(bytes, 0, string.byte("x"))
for offset = 0, 0x10000, 3 do
	assert(buffer.readstring(bytes, offset, 5) == "xxxxx")
end
