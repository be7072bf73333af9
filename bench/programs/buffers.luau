--!strict
-- Network snapshots: players packed into buffers, checksummed and unpacked.

local seed = 1
local function random()
	seed = seed * 16807.0 % 2147483647
	return seed / 2147483647
end

local function randomInteger(low, high)
	return low + math.floor(random() * (high - low + 1))
end

type Player = { id: number, name: string, x: number, y: number, angle: number, health: number, crouched: boolean }
type Cursor = { data: buffer, offset: number }

local CRC = table.create(256, 0)
for index = 0, 255 do
	local value = index
	for _ = 1, 8 do
		value = if bit32.btest(value, 1) then bit32.bxor(bit32.rshift(value, 1), 0xEDB88320) else bit32.rshift(value, 1)
	end
	CRC[index + 1] = value
end

local function crc32(data: buffer): number
	local value = 0xFFFFFFFF
	for offset = 0, buffer.len(data) - 1 do
		value = bit32.bxor(bit32.rshift(value, 8), CRC[bit32.band(bit32.bxor(value, buffer.readu8(data, offset)), 255) + 1])
	end
	return bit32.bnot(value)
end

local function reserve(cursor: Cursor, size: number): number
	local offset = cursor.offset
	if offset + size > buffer.len(cursor.data) then
		local grown = buffer.create((offset + size) * 2)
		buffer.copy(grown, 0, cursor.data)
		cursor.data = grown
	end
	cursor.offset += size
	return offset
end

local function writeVarint(cursor: Cursor, value: number)
	repeat
		local offset = reserve(cursor, 1)
		buffer.writeu8(cursor.data, offset, value % 128 + if value >= 128 then 128 else 0)
		value //= 128
	until value == 0
end

local function readVarint(cursor: Cursor): number
	local value, shift = 0, 0
	repeat
		local byte = buffer.readu8(cursor.data, cursor.offset)
		cursor.offset += 1
		value += bit32.lshift(bit32.band(byte, 127), shift)
		shift += 7
	until byte < 128
	return value
end

local function pack(players: { Player }): buffer
	local cursor = { data = buffer.create(64), offset = 0 }
	writeVarint(cursor, #players)
	for _, player in players do
		writeVarint(cursor, player.id)
		writeVarint(cursor, #player.name)
		local offset = reserve(cursor, 11 + #player.name)
		local data = cursor.data
		buffer.writef32(data, offset, player.x)
		buffer.writef32(data, offset + 4, player.y)
		buffer.writei16(data, offset + 8, math.round(player.angle * 1000))
		buffer.writeu8(data, offset + 10, bit32.bor(player.health, if player.crouched then 128 else 0))
		buffer.writestring(data, offset + 11, player.name)
	end
	local packet = buffer.create(cursor.offset)
	buffer.copy(packet, 0, cursor.data, 0, cursor.offset)
	return packet
end

local function unpackPlayers(data: buffer): { Player }
	local cursor, players = { data = data, offset = 0 }, {}
	for index = 1, readVarint(cursor) do
		local id, length = readVarint(cursor), readVarint(cursor)
		local offset = cursor.offset
		local status = buffer.readu8(data, offset + 10)
		players[index] = {
			id = id,
			name = buffer.readstring(data, offset + 11, length),
			x = buffer.readf32(data, offset),
			y = buffer.readf32(data, offset + 4),
			angle = buffer.readi16(data, offset + 8) / 1000,
			health = bit32.extract(status, 0, 7),
			crouched = bit32.btest(status, 128),
		}
		cursor.offset += 11 + length
	end
	return players
end

local function main()
	seed = 10
	local players, bytes, checksum = {}, 0, 0
	for index = 1, 100 do
		local id = randomInteger(1, 1000000)
		players[index] = { id = id, name = `p{id}`, x = 0, y = 0, angle = 0, health = 100, crouched = false }
	end
	for _ = 1, 160 do
		for _, player in players do
			player.x += random() - 0.5
			player.y += random() - 0.5
			player.angle = random() * math.pi
			player.crouched = random() < 0.1
		end
		local packet = pack(players)
		bytes += buffer.len(packet)
		checksum = bit32.bxor(checksum, crc32(packet))
		players = unpackPlayers(packet)
	end
	print(`{bytes} bytes, checksum {checksum}`)
	--> 349600 bytes, checksum 1690750304
end

main()
return main
