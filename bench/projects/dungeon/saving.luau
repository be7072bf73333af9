-- Saved games: JSON, behind a header with a version and a checksum.

local checksum = require("@packages/checksum")
local Dictionary = require("@packages/collections/dictionary")
local Json = require("@packages/json")
local Random = require("@packages/random")
local Game = require("./game")
local Level = require("./map/level")

local MAGIC, VERSION = "DUNG", 1
local HEADER = "<c4I2c8s4"
local PLAIN_FIELDS = { "depth", "hero", "outcome", "quests", "time", "turns" }

local Saving = {}

-- Runs of equal tiles, as a letter for the tile and then a count.
local function packTiles(tiles: buffer): string
	local runs, start = {}, 0
	for index = 1, buffer.len(tiles) do
		local tile = buffer.readu8(tiles, start)
		if index == buffer.len(tiles) or buffer.readu8(tiles, index) ~= tile then
			table.insert(runs, string.format("%c%d", 97 + tile, index - start))
			start = index
		end
	end
	return table.concat(runs)
end

local function unpackTiles(text: string, tiles: buffer)
	local start = 0
	for letter, count in text:gmatch("(%l)(%d+)") do
		buffer.fill(tiles, start, letter:byte() - 97, tonumber(count))
		start += tonumber(count)
	end
end

function Saving.save(game: any): string
	local level = game.level
	local data = {
		random = game.random.state,
		created = game.world.created,
		level = { width = level.width, height = level.height, tiles = packTiles(level.tiles) },
		stairs = level:index(game.stairs),
		pools = {},
	}
	for _, field in PLAIN_FIELDS do
		data[field] = game[field]
	end
	for name, pool in pairs(game.world.pools) do
		local values = Dictionary.map(pool.values, function(value)
			return if typeof(value) == "vector" then level:index(value) else value
		end)
		data.pools[name] = if #values > 0 then { entities = pool.entities, values = values } else nil
	end
	local body = Json.encode(data)
	return string.pack(HEADER, MAGIC, VERSION, checksum(body), body)
end

local function open(file: string): any
	local ok, magic, version, digest, body = pcall(string.unpack, HEADER, file)
	if not ok or magic ~= MAGIC then
		error("this is not a whole saved game", 0)
	elseif version > VERSION then
		error(`this was saved by version {version}`, 0)
	elseif checksum(body) ~= digest then
		error("this saved game is damaged", 0)
	end
	return Json.decode(body)
end

function Saving.load(file: string, observe: ((any) -> ())?): any
	local data, game = open(file), Game.new(observe)
	for _, field in PLAIN_FIELDS do
		game[field] = data[field]
	end
	game.random = Random.new(0)
	game.random.state = data.random
	game.level = Level.new(data.level.width, data.level.height)
	unpackTiles(data.level.tiles, game.level.tiles)
	game.stairs = game.level:position(data.stairs)
	game.world.created = data.created
	for name, pool in data.pools do
		for slot, entity in pool.entities do
			local value = pool.values[slot]
			game.world:set(entity, name, if name == "position" then game.level:position(value) else value)
		end
	end
	for entity, _, position in game.world:query("creature", "position") do
		game.occupants[position] = entity
	end
	return game
end

return Saving
