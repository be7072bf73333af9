-- One run through the dungeon. Creatures act in order of time, and systems answer to events.

local class = require("@packages/class")
local Random = require("@packages/random")
local Signal = require("@packages/signal")
local Content = require("./content")
local World = require("./engine/world")
local Pack = require("./rules/pack")
local decide = require("./systems/brains")

-- Spawning is last, because it removes the dead, whom the others still look at.
local SYSTEMS = { require("./systems/hazards"), require("./systems/progress"), (require("./systems/spawning")) }

local EVENTS = [[
	acted afflicted completed crafted descended died entered equipped
	healed hurt missed moved promoted took trapped used
]]

local Game = class("Game")

-- `observe` is given the game before any system is, so that it hears of each event first.
function Game:init(observe: ((any) -> ())?)
	self.world, self.events = World.new(), {}
	self.occupants = {} :: { [vector]: number }
	self.quests = {} :: { [string]: number }
	self.time, self.turns, self.depth = 0, 0, 0
	for name in EVENTS:gmatch("%a+") do
		self.events[name] = Signal.new()
	end
	if observe then
		observe(self)
	end
	for _, install in SYSTEMS do
		install(self)
	end
end

function Game:begin(seed: number)
	self.random = Random.new(seed)
	self.hero = self:addCreature("hero", vector.zero)
	self.world:set(self.hero, "pack", Pack.new())
	self.events.descended:fire(1)
end

function Game:creatureAt(position: vector): number?
	return self.occupants[position]
end

function Game:place(entity: number, position: vector)
	local previous = self.world:get(entity, "position")
	if previous then
		self.occupants[previous] = nil
	end
	self.occupants[position] = entity
	self.world:set(entity, "position", position)
end

function Game:addCreature(kind: string, position: vector): number
	local health = Content.creatures[kind].stats.health
	local entity = self.world:spawn({
		creature = { kind = kind, level = 1, experience = 0, health = health, ready = self.time },
		statuses = {},
	})
	self:place(entity, position)
	return entity
end

function Game:nextToAct(): (number, any)
	local pool = self.world.pools.creature
	local soonest = 1
	for slot, creature in pool.values do
		if creature.ready < pool.values[soonest].ready then
			soonest = slot
		end
	end
	return pool.entities[soonest], pool.values[soonest]
end

-- Plays until the hero has had so many turns in all, or the run is over.
function Game:playUntil(turns: number)
	while self.turns < turns and not self.outcome do
		local entity, creature = self:nextToAct()
		self.time = creature.ready
		local action = decide(self, entity)
		creature.ready += action:duration()
		action:perform()
		self.events.acted:fire(entity, action)
		if entity == self.hero then
			self.turns += 1
		end
	end
end

return Game
