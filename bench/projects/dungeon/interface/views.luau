local Collections = require("@packages/collections")
local Text = require("@packages/text")
local Content = require("../content")
local Dice = require("../rules/dice")
local Stats = require("../rules/stats")

local Array, Dictionary = Collections.Array, Collections.Dictionary

local Views = {}

function Views.map(game: any): string
	local level, glyphs = game.level, { [game.stairs] = ">" }
	for _, loot, position in game.world:query("loot", "position") do
		glyphs[position] = Content.items[loot.item].glyph
	end
	for _, creature, position in game.world:query("creature", "position") do
		glyphs[position] = Content.creatures[creature.kind].glyph
	end
	local rows = {}
	for y = 0, level.height - 1 do
		local row = ""
		for x = 0, level.width - 1 do
			local tile = vector.create(x, y)
			row ..= if not level:isSeen(tile) then " " else glyphs[tile] or (level:isWalkable(tile) and "." or "#")
		end
		table.insert(rows, `|{row}|`)
	end
	return table.concat(rows, "\n")
end

function Views.hero(game: any): string
	local world, hero = game.world, game.hero
	local creature, pack = world:get(hero, "creature"), world:get(hero, "pack")
	local carried, worth = {}, pack.gold
	for item, count in Dictionary.sorted(pack.counts) do
		table.insert(carried, (if count > 1 then `{count} × ` else "") .. Content.items[item].name)
		worth += Content.items[item].value * count
	end
	local worn = Array.map(Dictionary.values(pack.worn), function(item)
		return Content.items[item].name
	end)
	local summary = ("Turn %d, level %d, health %d/%d, armour %d, worth %s. Wears: %s. Carries: %s."):format(
		game.turns,
		creature.level,
		creature.health,
		Stats.get(world, hero, "health"),
		Stats.get(world, hero, "armour"),
		Text.Strings.thousands(worth),
		table.concat(worn, ", "),
		table.concat(carried, ", ")
	)
	return table.concat(Text.Strings.wrap(summary, 72), "\n")
end

-- For the designers: is each creature's reward in line with its danger?
function Views.bestiary(): string
	local rows = Array.map(Dictionary.values(Content.creatures), function(creature)
		local harm = Array.sum(creature.missile or creature.attack, function(effect)
			return if effect.kind == "damage" then Dice.mean(effect.amount) else 1
		end)
		local danger = math.round(harm * creature.stats.speed / 10 * math.sqrt(creature.stats.health))
		return { Text.Case.title(creature.name), creature.brain, danger, creature.experience }
	end)
	return Text.tabulate({ "creature", "brain", "danger", "experience" }, Array.sortBy(rows, function(row)
		return row[3]
	end))
end

return Views
