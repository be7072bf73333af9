-- A game's update loop: objects with methods, and vectors.

local Particle = {}
Particle.__index = Particle

local GRAVITY = vector.create(0, -9.8, 0)

function Particle.new(angle: number)
	return setmetatable({
		position = vector.create(0, 1, 0),
		velocity = vector.create(math.cos(angle), 4 + angle % 9, 0),
		bounces = 0,
	}, Particle)
end

function Particle:step(dt: number)
	self.velocity += GRAVITY * dt
	self.position += self.velocity * dt
	if self.position.y < 0 and self.velocity.y < 0 then
		self.velocity *= vector.create(1, -0.95, 1)
		self.bounces += 1
	end
end

local particles = {}
for index = 1, 2000 do
	particles[index] = Particle.new(index)
end

for second = 1, 12 do
	for _ = 1, 120 do
		for _, particle in particles do
			particle:step(1 / 120)
		end
	end

	local height = 0
	for _, particle in particles do
		height += particle.position.y / #particles
	end
	print(string.format("%2d s  %.2f m  %s", second, height, ("█"):rep(height * 12)))
end
