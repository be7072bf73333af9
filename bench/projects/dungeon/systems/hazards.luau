-- Traps, statuses, and what the hero comes to see.

local Array = require("@packages/collections/array")
local Content = require("../content")
local Sight = require("../map/sight")
local Effects = require("../rules/effects")
local Stats = require("../rules/stats")

return function(game: any)
	local world = game.world

	game.events.moved:connect(function(entity: number, position: vector)
		if entity ~= game.hero then
			return
		end
		Sight.reveal(game.level, position, Stats.get(world, entity, "sight"))
		for trap, kind, place in world:query("trap", "position") do
			if place == position then
				world:despawn(trap)
				game.events.trapped:fire(entity, kind)
				Effects.apply(game, entity, Content.traps[kind].effects)
			end
		end
	end)

	game.events.acted:connect(function(entity: number)
		local statuses = world:get(entity, "statuses")
		if not statuses or #statuses == 0 then
			return
		end
		world:set(entity, "statuses", Array.filter(statuses, function(status)
			status.turns -= 1
			return status.turns > 0
		end))
		for _, status in statuses do
			Effects.apply(game, entity, Content.statuses[status.kind].eachTurn or {})
		end
	end)
end
