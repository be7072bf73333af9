-- What potions, scrolls, traps and statuses do. Content names one of these by `kind`.

local Array = require("@packages/collections/array")
local Content = require("../content")
local Dice = require("./dice")
local Stats = require("./stats")

export type Effect = { kind: string, [string]: any }

local Effects = {}

local handlers: { [string]: (game: any, target: number, effect: Effect, source: number?) -> () } = {}

function handlers.heal(game, target, effect)
	local creature = game.world:get(target, "creature")
	local missing = Stats.get(game.world, target, "health") - creature.health
	local amount = math.min(Dice.roll(effect.amount, game.random), missing)
	creature.health += amount
	game.events.healed:fire(target, amount)
end

function handlers.damage(game, target, effect, source)
	local creature = game.world:get(target, "creature")
	local resistances = Content.creatures[creature.kind].resists or {}
	local amount = Dice.roll(effect.amount, game.random) * (effect.times or 1)
	amount = math.ceil(amount * (1 - (resistances[effect.element] or 0)))
	creature.health -= amount
	game.events.hurt:fire(target, amount, effect.element, source)
	if creature.health <= 0 then
		game.events.died:fire(target, source)
	end
end

function handlers.afflict(game, target, effect)
	if not game.random:chance(effect.chance or 1) then
		return
	end
	local statuses = game.world:get(target, "statuses")
	local present = Array.find(statuses, function(status)
		return status.kind == effect.status
	end)
	if present then
		present.turns = math.max(present.turns, effect.turns)
	else
		table.insert(statuses, { kind = effect.status, turns = effect.turns })
		game.events.afflicted:fire(target, effect.status)
	end
end

function handlers.cure(game, target)
	local statuses = Array.filter(game.world:get(target, "statuses"), function(status)
		return not Content.statuses[status.kind].harmful
	end)
	game.world:set(target, "statuses", statuses)
end

function handlers.burst(game, target, effect)
	local centre = game.world:get(target, "position")
	for entity, _, position in game.world:query("creature", "position") do
		if entity ~= target and vector.magnitude(position - centre) <= effect.radius then
			Effects.apply(game, entity, effect.effects, target)
		end
	end
end

function handlers.reveal(game)
	game.level:revealAll()
end

function Effects.apply(game: any, target: number, effects: { Effect }, source: number?)
	for _, effect in effects do
		if game.world:get(target, "creature") then
			handlers[effect.kind](game, target, effect, source)
		end
	end
end

return Effects
