-- Fills each new floor, and drops what the dead leave behind.

local Array = require("@packages/collections/array")
local Dictionary = require("@packages/collections/dictionary")
local Content = require("../content")
local Layouts = require("../map/layouts")
local Level = require("../map/level")
local Paths = require("../map/paths")
local Dice = require("../rules/dice")

local WIDTH, HEIGHT = 40, 16
local TRAPS = 4

local function rollLoot(game: any, name: string, drop: (item: string, count: number) -> ())
	local loot = Content.loot[name]
	for _ = 1, Dice.roll(loot.rolls, game.random) do
		local entry = game.random:weighted(loot.entries)
		if entry.table then
			rollLoot(game, entry.table, drop)
		elseif entry.item then
			drop(entry.item, Dice.roll(entry.count or "d1", game.random))
		end
	end
end

local function enter(game: any, depth: number)
	local floor = Array.find(Dictionary.values(Content.floors), function(floor)
		return floor.depth == depth
	end)
	if not floor then
		game.outcome = "escaped"
		return
	end

	local world, random = game.world, game.random
	for _, entity in table.clone(world.pools.position.entities) do
		if entity ~= game.hero then
			world:despawn(entity)
		end
	end
	table.clear(game.occupants)
	game.depth, game.level = depth, Level.new(WIDTH, HEIGHT)
	Layouts[floor.layout](game.level, random)

	local free = random:shuffle(game.level:floorTiles())
	local start = table.remove(free)
	game:place(game.hero, start)
	game.stairs = Array.minBy(free, function(tile)
		return -Paths.distance(tile, start)
	end)
	for _ = 1, Dice.roll(floor.population, random) do
		game:addCreature(random:weighted(floor.creatures).id, table.remove(free))
	end
	for _ = 1, TRAPS do
		world:spawn({ position = table.remove(free), trap = random:weighted(floor.traps).id })
	end
	rollLoot(game, floor.treasure, function(item, count)
		world:spawn({ position = table.remove(free), loot = { item = item, count = count } })
	end)
	game.events.entered:fire(floor)
	game.events.moved:fire(game.hero, start)
end

return function(game: any)
	game.events.descended:connect(function(depth: number)
		enter(game, depth)
	end)

	game.events.died:connect(function(entity: number)
		if entity == game.hero then
			game.outcome = "died"
			return
		end
		local position = game.world:get(entity, "position")
		local loot = Content.creatures[game.world:get(entity, "creature").kind].loot
		game.occupants[position] = nil
		game.world:despawn(entity)
		rollLoot(game, loot, function(item, count)
			game.world:spawn({ position = position, loot = { item = item, count = count } })
		end)
	end)
end
