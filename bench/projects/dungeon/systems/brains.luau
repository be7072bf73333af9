-- How each kind of creature decides what to do. The hero is played by one of them too.

local class = require("@packages/class")
local Array = require("@packages/collections/array")
local Content = require("../content")
local Behaviour = require("../engine/behaviour")
local Paths = require("../map/paths")
local Sight = require("../map/sight")
local Actions = require("../rules/actions")
local Pack = require("../rules/pack")
local Stats = require("../rules/stats")

local allOf, firstOf = Behaviour.allOf, Behaviour.firstOf

-- What a creature knows during one turn.
local Mind = class("Mind")

function Mind:init(game: any, entity: number)
	self.game, self.world, self.entity = game, game.world, entity
	self.position = game.world:get(entity, "position")
	self.creature = game.world:get(entity, "creature")
	self.sight = Stats.get(game.world, entity, "sight")
end

function Mind:act(action: any, subject: any): any
	return action.new(self.game, self.entity, subject)
end

function Mind:sees(position: vector): boolean
	return Sight.reaches(self.game.level, self.position, position, self.sight)
end

-- The other entities in sight that have this component, nearest first.
function Mind:visible(component: string): { number }
	local found = {}
	for entity, _, position in self.world:query(component, "position") do
		if entity ~= self.entity and self:sees(position) then
			table.insert(found, entity)
		end
	end
	return Array.sortBy(found, function(entity)
		return self:distanceTo(entity)
	end)
end

function Mind:distanceTo(entity: number): number
	return Paths.distance(self.position, self.world:get(entity, "position"))
end

function Mind:follow(path: { vector }?): any
	if not path or #path == 0 then
		return nil
	end
	local blocker = self.game:creatureAt(path[#path])
	if blocker and self.entity == self.game.hero then
		return self:act(Actions.Attack, blocker)
	end
	return self:act(Actions.Move, path[#path])
end

function Mind:approach(goal: vector): any
	return self:follow(Paths.between(self.game.level, self.position, goal, function(tile)
		return if self.game:creatureAt(tile) then 4 else 1
	end))
end

local function seesHero(mind: any): boolean
	mind.target = mind.game.hero
	return mind:sees(mind.world:get(mind.target, "position"))
end

local function seesEnemy(mind: any): boolean
	mind.enemies = mind:visible("creature")
	mind.target = mind.enemies[1]
	return mind.target ~= nil
end

local function within(distance: number)
	return function(mind: any): boolean
		return mind:distanceTo(mind.target) <= distance
	end
end

local function healthBelow(share: number)
	return function(mind: any): boolean
		return mind.creature.health < Stats.get(mind.world, mind.entity, "health") * share
	end
end

local function doing(action: any)
	return function(mind: any)
		return mind:act(action, mind.target)
	end
end

local function using(tag: string)
	return function(mind: any)
		local item = Pack.withTag(mind.world:get(mind.entity, "pack"), tag)
		return item and mind:act(Actions.Use, item)
	end
end

local function chase(mind: any)
	return mind:approach(mind.world:get(mind.target, "position"))
end

local function flee(mind: any)
	local threat = mind.world:get(mind.target, "position")
	local direction = Array.minBy(mind.game.level.DIRECTIONS, function(direction)
		local tile = mind.position + direction
		return if mind.game.level:isWalkable(tile) then -Paths.distance(tile, threat) else math.huge
	end)
	return mind:act(Actions.Move, mind.position + direction)
end

local function wander(mind: any)
	return mind:act(Actions.Move, mind.position + mind.game.random:pick(mind.game.level.DIRECTIONS))
end

local function isAfflicted(mind: any): boolean
	return Array.some(mind.world:get(mind.entity, "statuses"), function(status)
		return Content.statuses[status.kind].harmful
	end)
end

local function isOutnumbered(mind: any): boolean
	return #mind.enemies > 1
end

-- The hero keeps to a goal once it is chosen, even if it goes out of sight on the way.
local function gather(mind: any)
	local creature = mind.creature
	if not (creature.wants and mind.world:get(creature.wants, "loot")) then
		creature.wants = mind:visible("loot")[1]
	end
	if not creature.wants then
		return nil
	elseif mind:distanceTo(creature.wants) == 0 then
		return mind:act(Actions.Take, creature.wants)
	end
	return mind:approach(mind.world:get(creature.wants, "position"))
end

local function explore(mind: any)
	local level = mind.game.level
	return mind:follow(Paths.toNearest(level, mind.position, function(tile)
		return not level:isSeen(tile)
	end))
end

local function leave(mind: any)
	local stairs = mind.game.stairs
	return if mind.position == stairs then mind:act(Actions.Descend) else mind:approach(stairs)
end

local function hasSeenEnough(mind: any): boolean
	return mind.game.level:isSeen(mind.game.stairs) and #mind.world.pools.creature.entities <= 3
end

local fight = firstOf({ allOf({ within(1), doing(Actions.Attack) }), chase })

local TREES = {
	brute = firstOf({ allOf({ seesHero, fight }), wander }),
	coward = firstOf({ allOf({ seesHero, firstOf({ allOf({ healthBelow(0.4), flee }), fight }) }), wander }),
	archer = firstOf({ allOf({ seesHero, firstOf({ allOf({ within(1), fight }), doing(Actions.Shoot) }) }), wander }),
	lurker = allOf({ seesHero, within(3), fight }),
	hero = firstOf({
		allOf({ healthBelow(0.5), using("healing") }),
		allOf({ isAfflicted, using("remedy") }),
		allOf({ seesEnemy, within(3), firstOf({ allOf({ isOutnumbered, using("battle") }), fight }) }),
		gather,
		using("map"),
		allOf({ hasSeenEnough, leave }),
		explore,
		leave,
	}),
}

return function(game: any, entity: number): any
	local mind = Mind.new(game, entity)
	return TREES[Content.creatures[mind.creature.kind].brain]:tick(mind) or mind:act(Actions.Wait)
end
