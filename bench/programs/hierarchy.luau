-- A battle between the classes of a hierarchy: inherited methods, overrides and calls to the base.

local seed = 1
local function random()
	seed = seed * 16807.0 % 2147483647
	return seed / 2147483647
end

local function randomInteger(low, high)
	return low + math.floor(random() * (high - low + 1))
end

local function class(base)
	local created = setmetatable({}, base)
	created.__index = created
	function created.new(...)
		local instance = setmetatable({}, created)
		instance:init(...)
		return instance
	end
	return created
end

local Actor = class()

function Actor:init(team, health)
	self.team, self.health, self.maximumHealth = team, health, health
end

function Actor:isAlive()
	return self.health > 0
end

function Actor:armour()
	return 0
end

function Actor:takeDamage(amount)
	self.health = math.max(0, self.health - math.max(1, amount - self:armour()))
end

function Actor:update() end

local Fighter = class(Actor)

function Fighter:init(team, health, strength)
	Actor.init(self, team, health)
	self.strength, self.cooldown = strength, 0
end

function Fighter:power()
	return self.strength
end

function Fighter:act(battle)
	battle:enemyOf(self):takeDamage(self:power())
end

function Fighter:update(battle)
	self.cooldown = self.cooldown - 1
	if self.cooldown <= 0 then
		self.cooldown = 3
		self:act(battle)
	end
end

local Knight = class(Fighter)

function Knight:init(team)
	Fighter.init(self, team, 140, 12)
	self.shield = 5
end

function Knight:armour()
	return self.shield
end

local Paladin = class(Knight)

function Paladin:act(battle)
	Knight.act(self, battle)
	self.health = math.min(self.maximumHealth, self.health + 2)
end

local Berserker = class(Fighter)

function Berserker:init(team)
	Fighter.init(self, team, 110, 10)
end

function Berserker:power()
	return Fighter.power(self) * (self.health < 50 and 2 or 1)
end

local Mage = class(Fighter)

function Mage:init(team)
	self.mana = 30
	Fighter.init(self, team, 70, 8)
end

function Mage:act(battle)
	self.mana = self.mana + 4
	while self.mana >= 10 do
		self.mana = self.mana - 10
		battle:enemyOf(self):takeDamage(self:power() * 3)
	end
end

local Barricade = class(Actor)

function Barricade:init(team)
	Actor.init(self, team, 300)
end

local KINDS = { Knight, Paladin, Berserker, Mage, Barricade }
local Battle = class()

function Battle:init(size)
	self.teams, self.fallen = { {}, {} }, { 0, 0 }
	for team, members in ipairs(self.teams) do
		for index = 1, size do
			members[index] = KINDS[randomInteger(1, #KINDS)].new(team)
		end
	end
end

function Battle:enemyOf(actor)
	local enemies = self.teams[3 - actor.team]
	return enemies[randomInteger(1, #enemies)]
end

function Battle:update()
	for team, members in ipairs(self.teams) do
		for index, actor in ipairs(members) do
			if actor:isAlive() then
				actor:update(self)
			else
				self.fallen[team] = self.fallen[team] + 1
				members[index] = KINDS[randomInteger(1, 4)].new(team)
			end
		end
	end
end

local function main()
	seed = 12
	local battle = Battle.new(200)
	for _ = 1, 400 do
		battle:update()
	end
	print(string.format("%d and %d fallen", battle.fallen[1], battle.fallen[2]))
	--> 1707 and 1724 fallen
end

main()
return main
