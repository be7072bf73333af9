-- Puts a game's events into words, and keeps count of them.

local class = require("@packages/class")
local Case = require("@packages/text/case")
local Content = require("../content")

local Journal = class("Journal")

function Journal:init()
	self.entries = {} :: { { turn: number, text: string, notable: boolean } }
	self.tally = setmetatable({}, {
		__index = function()
			return 0
		end,
	})
end

function Journal:observe(game: any)
	local function who(entity: number): string
		return "the " .. Content.creatures[game.world:get(entity, "creature").kind].name
	end

	local function on(event: string, notable: boolean, describe: (...any) -> string)
		game.events[event]:connect(function(...)
			local text = Case.capitalise(describe(...)) .. "."
			table.insert(self.entries, { turn = game.turns, text = text, notable = notable })
		end)
	end

	local function withItem(verb: string)
		return function(entity: number, item: string): string
			return `{who(entity)} {verb} the {Content.items[item].name}`
		end
	end

	on("hurt", false, function(target, amount, element)
		self.tally[if target == game.hero then "damage taken" else "damage dealt"] += amount
		return string.format("%s takes %d %s damage", who(target), amount, element)
	end)
	on("missed", false, function(attacker, target)
		return `{who(attacker)} misses {who(target)}`
	end)
	on("healed", false, function(target, amount)
		self.tally["healing"] += amount
		return `{who(target)} regains {amount} health`
	end)
	on("afflicted", false, function(target, status)
		return `{who(target)} is {status}`
	end)
	on("died", false, function(entity, killer)
		self.tally["foes slain"] += 1
		return if killer then `{who(killer)} slays {who(entity)}` else `{who(entity)} succumbs`
	end)
	on("took", false, withItem("picks up"))
	on("used", false, withItem("uses"))
	on("crafted", true, withItem("makes"))
	on("equipped", true, withItem("equips"))
	on("trapped", true, function(entity, trap)
		return `{who(entity)} sets off a {Content.traps[trap].name}`
	end)
	on("promoted", true, function(entity, level)
		return `{who(entity)} reaches level {level}`
	end)
	on("entered", true, function(floor)
		return `floor {floor.depth}: {floor.name}`
	end)
	on("completed", true, function(quest)
		return "quest done: " .. quest.text:gsub("{(%a+)}", quest):lower()
	end)

	game.events.acted:connect(function(entity: number, action: any)
		if entity == game.hero then
			self.tally[`turns: {action:className():lower()}`] += 1
		end
	end)
end

return Journal
