-- All that a creature can do with a turn.

local class = require("@packages/class")
local Content = require("../content")
local Effects = require("./effects")
local Pack = require("./pack")
local Stats = require("./stats")

local Action = class("Action")

Action.cost = 100

function Action:init(game: any, actor: number, subject: any)
	self.game, self.world, self.actor, self.subject = game, game.world, actor, subject
end

function Action:perform() end

function Action:duration(): number
	return self.cost * 10 // math.max(Stats.get(self.world, self.actor, "speed"), 1)
end

local Wait = class("Wait", Action)

Wait.cost = 50

local Attack = class("Attack", Action)

function Attack:effects(): { Effects.Effect }
	return Stats.attack(self.world, self.actor)
end

function Attack:perform()
	local game, target = self.game, self.subject
	local roll = game.random:integer(1, 20)
	local margin = roll + Stats.get(self.world, self.actor, "accuracy") - Stats.get(self.world, target, "armour")
	if roll < 20 and margin < 8 then
		game.events.missed:fire(self.actor, target)
		return
	end
	local effects = self:effects()
	if roll == 20 then
		effects = table.clone(effects)
		effects[1] = setmetatable({ times = 2 }, { __index = effects[1] })
	end
	Effects.apply(game, target, effects, self.actor)
end

local Shoot = class("Shoot", Attack)

Shoot.cost = 160

function Shoot:effects(): { Effects.Effect }
	return Content.creatures[self.world:get(self.actor, "creature").kind].missile
end

local Move = class("Move", Action)

function Move:perform()
	local game = self.game
	if game.level:isWalkable(self.subject) and not game:creatureAt(self.subject) then
		game:place(self.actor, self.subject)
		game.events.moved:fire(self.actor, self.subject)
	end
end

local PackAction = class("PackAction", Action)

function PackAction:pack(): Pack.Pack
	return self.world:get(self.actor, "pack")
end

local Use = class("Use", PackAction)

function Use:perform()
	Pack.add(self:pack(), self.subject, -1)
	self.game.events.used:fire(self.actor, self.subject)
	Effects.apply(self.game, self.actor, Content.items[self.subject].use)
end

local Take = class("Take", PackAction)

Take.cost = 40

function Take:perform()
	local loot, pack = self.world:get(self.subject, "loot"), self:pack()
	self.world:despawn(self.subject)
	if loot.item == "gold" then
		pack.gold += loot.count
	else
		Pack.add(pack, loot.item, loot.count)
	end
	self.game.events.took:fire(self.actor, loot.item, loot.count)
	if Pack.wearIfBetter(pack, loot.item) then
		self.game.events.equipped:fire(self.actor, loot.item)
	end
end

local Descend = class("Descend", Action)

function Descend:perform()
	self.game.events.descended:fire(self.game.depth + 1)
end

return { Attack = Attack, Descend = Descend, Move = Move, Shoot = Shoot, Take = Take, Use = Use, Wait = Wait }
