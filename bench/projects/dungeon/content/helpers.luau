-- Shorthands for those who write content.

local Helpers = {}

function Helpers.damage(amount: string, element: string?)
	return { kind = "damage", amount = amount, element = element or "blade" }
end

function Helpers.heal(amount: string)
	return { kind = "heal", amount = amount }
end

function Helpers.afflict(status: string, turns: number, chance: number?)
	return { kind = "afflict", status = status, turns = turns, chance = chance }
end

function Helpers.burst(radius: number, ...: any)
	return { kind = "burst", radius = radius, effects = { ... } }
end

-- Reads a list such as "rat 5, bat 2".
function Helpers.weights(text: string): { { id: string, weight: number } }
	local options = {}
	for id, weight in text:gmatch("([%l_]+) (%d+)") do
		table.insert(options, { id = id, weight = tonumber(weight) })
	end
	return options
end

return Helpers
