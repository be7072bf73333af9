-- Objects whose metamethods are functions: observed tables, properties, opaque handles, operators.

local function observe(data, onChange)
	return setmetatable({}, {
		__index = function(_, key)
			return data[key]
		end,
		__newindex = function(_, key, value)
			if data[key] ~= value then
				data[key] = value
				onChange(key)
			end
		end,
		__len = function()
			return #data
		end,
		__iter = function()
			return next, data
		end,
	})
end

local function class(getters, setters)
	local methods = {}
	function methods.__index(self, key)
		local get = getters[key]
		return if get then get(self) else methods[key]
	end
	function methods.__newindex(self, key, value)
		setters[key](self, value)
	end
	return methods
end

local Unit = class({
	health = function(unit)
		return unit.stats.health
	end,
	isAlive = function(unit)
		return unit.health > 0
	end,
}, {
	health = function(unit, value)
		unit.stats.health = math.clamp(value, 0, 100)
	end,
})

function Unit:heal(amount)
	self.health += amount
end

function Unit.__lt(left, right)
	return left.health < right.health
end

function Unit.__eq(left, right)
	return left.team == right.team
end

-- A handle shows a unit to a mod, which can neither change it nor get at it.
local function handleFor(unit)
	local handle = newproxy(true)
	local events = getmetatable(handle)
	function events.__index(_, key)
		return unit[key]
	end
	function events.__call(_, bonus)
		return unit.health + bonus
	end
	function events.__concat(prefix)
		return prefix .. unit.team
	end
	return handle
end

local function counter()
	return setmetatable({}, {
		__index = function()
			return 0
		end,
	})
end

local function main()
	local changes = counter()
	local function count(key)
		changes[key] += 1
	end
	local units, handles = {}, {}
	for index = 1, 24 do
		local stats = observe({ 3, 1, 2, health = 40 + index }, count)
		units[index] = setmetatable({ stats = stats, team = index % 3 }, Unit)
		handles[index] = handleFor(units[index])
	end

	local score, letters = 0, 0
	for turn = 1, 60000 do
		local unit, other = units[turn % 24 + 1], units[turn * 7 % 23 + 1]
		if unit == other or not unit.isAlive then
			unit:heal(9)
		elseif unit < other then
			other.health -= 6
		else
			unit.stats[#unit.stats] = turn % 5
		end
		local handle = handles[turn % 24 + 1]
		score += handle.health + handle(2)
		if turn % 16 == 0 then
			letters += #("team " .. handle)
			for _, value in unit.stats do
				score += value
			end
		end
	end
	print(string.format("%d points, %d wounds and cures, %d swaps, %d letters", score, changes.health, changes[3], letters))
	--> 12115482 points, 32076 wounds and cures, 22528 swaps, 22500 letters
end

main()
return main
