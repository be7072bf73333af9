-- A 32-bit digest of a text, read four bytes at a time. It shows changes; it resists no attacker.
return function(text: string): string
	local bytes = buffer.create((#text + 3) // 4 * 4)
	buffer.writestring(bytes, 0, text)
	local digest = #text
	for offset = 0, buffer.len(bytes) - 4, 4 do
		digest = bit32.bxor(bit32.lrotate(digest, 5) * 33, buffer.readu32(bytes, offset))
	end
	return string.format("%08x", digest)
end
