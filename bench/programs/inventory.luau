-- Inventories: stacking, crafting from recipes, trading with a rollback, and sorting for display.

local seed = 1
local function random()
	seed = seed * 16807.0 % 2147483647
	return seed / 2147483647
end

local function randomInteger(low, high)
	return low + math.floor(random() * (high - low + 1))
end

local ITEMS, NAMES, RECIPES = {}, {}, {}
for rarity, material in ipairs({ "wood", "stone", "iron", "gold", "crystal" }) do
	for _, form in ipairs({ "scrap", "ingot", "plate", "rod" }) do
		local name = material .. "_" .. form
		ITEMS[name] = { name = name, rarity = rarity, stack = 20, weight = rarity * 0.5 }
		table.insert(NAMES, name)
	end
	local sword = material .. "_sword"
	ITEMS[sword] = { name = sword, rarity = rarity + 5, stack = 1, weight = 4, damage = rarity * 7 }
	table.insert(RECIPES, { result = sword, needs = { [material .. "_ingot"] = 12, [material .. "_rod"] = 6 } })
end

local function deepCopy(value)
	if type(value) ~= "table" then
		return value
	end
	local copy = {}
	for key, field in pairs(value) do
		copy[key] = deepCopy(field)
	end
	return copy
end

local Inventory = {}
Inventory.__index = Inventory

function Inventory.new(capacity)
	return setmetatable({ slots = {}, capacity = capacity }, Inventory)
end

function Inventory:count(name)
	local total = 0
	for _, slot in ipairs(self.slots) do
		if slot.name == name then
			total = total + slot.count
		end
	end
	return total
end

function Inventory:add(name, count)
	local stack = ITEMS[name].stack
	for _, slot in ipairs(self.slots) do
		if slot.name == name and slot.count < stack then
			local moved = math.min(count, stack - slot.count)
			slot.count, count = slot.count + moved, count - moved
		end
	end
	while count > 0 and #self.slots < self.capacity do
		local moved = math.min(count, stack)
		table.insert(self.slots, { name = name, count = moved })
		count = count - moved
	end
	return count == 0
end

function Inventory:remove(name, count)
	for index = #self.slots, 1, -1 do
		local slot = self.slots[index]
		if slot.name == name then
			local moved = math.min(count, slot.count)
			slot.count, count = slot.count - moved, count - moved
			if slot.count == 0 then
				table.remove(self.slots, index)
			end
		end
	end
	return count == 0
end

function Inventory:craft(recipe)
	for name, count in pairs(recipe.needs) do
		if self:count(name) < count then
			return false
		end
	end
	for name, count in pairs(recipe.needs) do
		self:remove(name, count)
	end
	return self:add(recipe.result, 1)
end

function Inventory:give(other, name, count)
	local saved = deepCopy(self.slots)
	if other ~= self and self:remove(name, count) and other:add(name, count) then
		return true
	end
	self.slots = saved
	return false
end

function Inventory:sort()
	table.sort(self.slots, function(a, b)
		local left, right = ITEMS[a.name], ITEMS[b.name]
		if left.rarity ~= right.rarity then
			return left.rarity > right.rarity
		elseif a.name ~= b.name then
			return a.name < b.name
		end
		return a.count > b.count
	end)
end

local function pick(list)
	return list[randomInteger(1, #list)]
end

local function main()
	seed = 7
	local players, crafted, traded, weight = {}, 0, 0, 0
	for index = 1, 60 do
		players[index] = Inventory.new(36)
	end
	for _ = 1, 24000 do
		local player, action = pick(players), random()
		if action < 0.55 then
			player:add(pick(NAMES), randomInteger(1, 8))
		elseif action < 0.7 then
			player:remove(pick(NAMES), randomInteger(1, 20))
		elseif action < 0.88 then
			crafted = crafted + (player:craft(pick(RECIPES)) and 1 or 0)
		elseif action < 0.95 then
			traded = traded + (player:give(pick(players), pick(NAMES), 5) and 1 or 0)
		else
			player:sort()
		end
	end
	for _, player in ipairs(players) do
		for _, slot in ipairs(player.slots) do
			weight = weight + ITEMS[slot.name].weight * slot.count
		end
	end
	print(string.format("%d crafted, %d traded, weight %.1f", crafted, traded, weight))
	--> 537 crafted, 1083 traded, weight 37096.0
end

main()
return main
