-- Numbers as text and as bytes: readings are written to a log and to packets, and read back.

local PACKET = "<I4i2ds1"

local function throughText(id, reading)
	local idText, readingText = tostring(id), tostring(reading)
	local colour = string.format("%06x", id * 2654435 % 0x1000000)
	local rounded = string.format("%.2f", reading)
	return tonumber(idText) + tonumber(readingText) + tonumber(colour, 16) % 7 + tonumber(rounded)
end

local function throughPacket(id, reading)
	local packet = string.pack(PACKET, id, id % 200 - 100, reading, "sensor")
	local readId, level, readReading, name = string.unpack(PACKET, packet)
	return readId + level + readReading + #name
end

local function main()
	local total, rejected = 0, 0
	for id = 1, 12000 do
		total = total + throughText(id, id / 7) + throughPacket(id, id / 7)
		if not tonumber(id % 10 == 0 and "unknown" or "12.5") then
			rejected = rejected + 1
		end
	end
	print(string.format("%.2f, %d rejected", total, rejected))
	--> 174973709.29, 1200 rejected
end

main()
return main
