-- Dice in the usual notation, such as "2d6+1".

local Random = require("@packages/random")

export type Dice = { count: number, sides: number, bonus: number }

local Dice = {}

local parsed: { [string]: Dice } = {}

function Dice.parse(notation: string): Dice?
	if not parsed[notation] then
		local count, sides, bonus = string.match(notation, "^(%d*)d(%d+)([+-]?%d*)$")
		if not sides then
			return nil
		end
		parsed[notation] = { count = tonumber(count) or 1, sides = tonumber(sides), bonus = tonumber(bonus) or 0 }
	end
	return parsed[notation]
end

function Dice.roll(notation: string, random: Random.Random): number
	local dice = assert(Dice.parse(notation))
	local total = dice.bonus
	for _ = 1, dice.count do
		total += random:integer(1, dice.sides)
	end
	return math.max(total, 0)
end

function Dice.mean(notation: string): number
	local dice = assert(Dice.parse(notation))
	return dice.count * (dice.sides + 1) / 2 + dice.bonus
end

function Dice.check(value: any): string?
	return if type(value) == "string" and Dice.parse(value) then nil else `{value} is not a roll of dice`
end

return Dice
