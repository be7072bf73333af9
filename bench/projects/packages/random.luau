-- A seeded generator (xorshift), so that a run can be repeated.

local Random = {}
Random.__index = Random

export type Random = typeof(setmetatable({} :: { state: number }, Random))

function Random.new(seed: number): Random
	return setmetatable({ state = bit32.bor(seed * 69069 % 2 ^ 32, 1) }, Random)
end

function Random.number(self: Random): number
	local state = self.state
	state = bit32.bxor(state, bit32.lshift(state, 13))
	state = bit32.bxor(state, bit32.rshift(state, 17))
	self.state = bit32.bxor(state, bit32.lshift(state, 5))
	return self.state / 2 ^ 32
end

function Random.integer(self: Random, low: number, high: number): number
	return low + math.floor(self:number() * (high - low + 1))
end

function Random.chance(self: Random, probability: number): boolean
	return self:number() < probability
end

function Random.pick<T>(self: Random, options: { T }): T
	return options[self:integer(1, #options)]
end

function Random.weighted<T>(self: Random, options: { T & { weight: number } }): T
	local total = 0
	for _, option in options do
		total += option.weight
	end
	local roll = self:number() * total
	for _, option in options do
		roll -= option.weight
		if roll < 0 then
			return option
		end
	end
	return options[#options]
end

function Random.shuffle<T>(self: Random, values: { T }): { T }
	local result = table.clone(values)
	for position = #result, 2, -1 do
		local other = self:integer(1, position)
		result[position], result[other] = result[other], result[position]
	end
	return result
end

return Random
