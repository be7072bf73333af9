-- Experience, quests and crafting.

local Dictionary = require("@packages/collections/dictionary")
local Content = require("../content")
local Pack = require("../rules/pack")
local Stats = require("../rules/stats")

return function(game: any)
	local world, events = game.world, game.events

	local function receive(item: string)
		if Pack.wearIfBetter(world:get(game.hero, "pack"), item) then
			events.equipped:fire(game.hero, item)
		end
	end

	local function isDone(id: string): boolean
		return (game.quests[id] or 0) >= Content.quests[id].count
	end

	local function advance(event: string, subject: string?, count: number)
		for id, quest in Dictionary.sorted(Content.quests) do
			local isOpen = not isDone(id) and (not quest.after or isDone(quest.after))
			if isOpen and quest.event == event and (quest.subject or subject) == subject then
				game.quests[id] = (game.quests[id] or 0) + count
				if isDone(id) then
					events.completed:fire(quest)
					Pack.add(world:get(game.hero, "pack"), quest.reward, 1)
					receive(quest.reward)
				end
			end
		end
	end

	events.died:connect(function(entity: number)
		if entity == game.hero then
			return
		end
		local hero, kind = world:get(game.hero, "creature"), world:get(entity, "creature").kind
		hero.experience += Content.creatures[kind].experience
		while hero.experience >= Stats.experienceFor(hero.level + 1) do
			hero.level += 1
			hero.health = Stats.get(world, game.hero, "health")
			events.promoted:fire(game.hero, hero.level)
		end
		advance("slay", kind, 1)
	end)

	events.took:connect(function(_, item: string, count: number)
		advance("take", item, count)
		for _, recipe in Dictionary.sorted(Content.recipes) do
			if Pack.craft(world:get(game.hero, "pack"), recipe) then
				events.crafted:fire(game.hero, recipe.makes)
				receive(recipe.makes)
			end
		end
	end)

	events.entered:connect(function(floor: any)
		if floor.depth > 1 then
			advance("reach", nil, 1)
		end
	end)
end
