--!strict
-- Spheres in a box and a hanging rope, on the built-in vector type.

local seed = 1
local function random()
	seed = seed * 16807.0 % 2147483647
	return seed / 2147483647
end

type Body = { position: vector, velocity: vector, radius: number, inverseMass: number }
type Knot = { position: vector, previous: vector, pinned: boolean }

local GRAVITY = vector.create(0, -9.81, 0)
local BOUNDS = vector.create(8, 8, 8)
local RESTITUTION = 0.8

local function randomVector(scale: number): vector
	return vector.create(random() - 0.5, random() - 0.5, random() - 0.5) * scale
end

local function integrate(body: Body, dt: number)
	body.velocity += GRAVITY * dt
	local wanted = body.position + body.velocity * dt
	body.position = vector.clamp(wanted, -BOUNDS, BOUNDS)
	if body.position ~= wanted then
		local normal = vector.normalize(body.position - wanted)
		body.velocity -= normal * ((1 + RESTITUTION) * vector.dot(body.velocity, normal))
	end
end

local function collide(a: Body, b: Body): boolean
	local offset = b.position - a.position
	local reach = a.radius + b.radius
	if vector.dot(offset, offset) >= reach * reach then
		return false
	end
	local normal = vector.normalize(offset)
	local approach = vector.dot(a.velocity - b.velocity, normal)
	if approach > 0 then
		local impulse = normal * ((1 + RESTITUTION) * approach / (a.inverseMass + b.inverseMass))
		a.velocity -= impulse * a.inverseMass
		b.velocity += impulse * b.inverseMass
	end
	return true
end

local function stepRope(rope: { Knot }, dt: number)
	for _, knot in rope do
		if not knot.pinned then
			knot.position, knot.previous = knot.position * 2 - knot.previous + GRAVITY * dt * dt, knot.position
		end
	end
	for _ = 1, 20 do
		for index = 2, #rope do
			local a, b = rope[index - 1], rope[index]
			local offset = b.position - a.position
			local correction = offset * (0.5 - 0.05 / vector.magnitude(offset))
			if not a.pinned then
				a.position += correction
			end
			b.position -= correction
		end
	end
end

local function main()
	seed = 3
	local bodies: { Body }, rope: { Knot } = {}, {}
	for index = 1, 100 do
		local radius = 0.3 + random() * 0.5
		bodies[index] = { position = randomVector(15), velocity = randomVector(10), radius = radius, inverseMass = 1 / radius }
		local position = vector.create(index * 0.1, 0, 0)
		rope[index] = { position = position, previous = position, pinned = index == 1 }
	end
	local contacts = 0
	for _ = 1, 110 do
		for index, body in bodies do
			integrate(body, 1 / 60)
			for other = 1, index - 1 do
				if collide(body, bodies[other]) then
					contacts += 1
				end
			end
		end
		stepRope(rope, 1 / 60)
	end
	print(string.format("%d contacts, the rope ends at %.1f", contacts, rope[#rope].position.y))
	--> 193 contacts, the rope ends at -11.1
end

main()
return main
