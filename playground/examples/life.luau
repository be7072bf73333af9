-- Conway's Game of Life on a torus, in two buffers.

local WIDTH, HEIGHT, GENERATIONS = 64, 22, 1500

local function step(from: buffer, to: buffer)
	for y = 0, HEIGHT - 1 do
		local above = (y - 1) % HEIGHT * WIDTH
		local row = y * WIDTH
		local below = (y + 1) % HEIGHT * WIDTH
		for x = 0, WIDTH - 1 do
			local left, right = (x - 1) % WIDTH, (x + 1) % WIDTH
			local neighbours = buffer.readu8(from, above + left)
				+ buffer.readu8(from, above + x)
				+ buffer.readu8(from, above + right)
				+ buffer.readu8(from, row + left)
				+ buffer.readu8(from, row + right)
				+ buffer.readu8(from, below + left)
				+ buffer.readu8(from, below + x)
				+ buffer.readu8(from, below + right)
			local wasAlive = buffer.readu8(from, row + x) == 1
			local lives = neighbours == 3 or neighbours == 2 and wasAlive
			buffer.writeu8(to, row + x, if lives then 1 else 0)
		end
	end
end

local world, spare = buffer.create(WIDTH * HEIGHT), buffer.create(WIDTH * HEIGHT)
math.randomseed(7)
for cell = 0, WIDTH * HEIGHT - 1 do
	buffer.writeu8(world, cell, math.random(0, 1))
end

for _ = 1, GENERATIONS do
	-- One stray cell a generation keeps the world from settling.
	buffer.writeu8(world, math.random(WIDTH * HEIGHT) - 1, 1)
	step(world, spare)
	world, spare = spare, world
end

print(`Generation {GENERATIONS}`)
for y = 0, HEIGHT - 1 do
	local row = buffer.readstring(world, y * WIDTH, WIDTH)
	print((row:gsub(".", { ["\0"] = "·", ["\1"] = "█" })))
end
