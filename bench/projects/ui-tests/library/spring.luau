-- A damped spring that pulls a number or a vector to its goal.

local class = require("@packages/class")

local STEP = 1 / 240
local AT_REST = 1e-3

local function length(value: number | vector): number
	return if type(value) == "number" then math.abs(value) else vector.magnitude(value)
end

local Spring = class("Spring")

function Spring:init<T>(value: T, frequency: number?, damping: number?)
	self.value, self.goal, self.velocity = value, value, (value :: any) * 0
	self.rate = 2 * math.pi * (frequency or 2)
	self.damping = damping or 1
end

function Spring:advance(duration: number)
	for _ = 1, math.round(duration / STEP) do
		local pull = (self.goal - self.value) * self.rate ^ 2
		self.velocity += (pull - self.velocity * (2 * self.damping * self.rate)) * STEP
		self.value += self.velocity * STEP
	end
	if length(self.velocity) < AT_REST and length(self.goal - self.value) < AT_REST then
		self.value, self.velocity = self.goal, self.velocity * 0
	end
	return self.value
end

return Spring
