-- Coroutines as generators: a pipeline of iterators, a walk of a tree, and actors that a loop resumes in turn.

local function range(count)
	return coroutine.wrap(function()
		for number = 1, count do
			coroutine.yield(number)
		end
	end)
end

local function filter(source, accepts)
	return coroutine.wrap(function()
		for value in source do
			if accepts(value) then
				coroutine.yield(value)
			end
		end
	end)
end

local function grow(depth)
	return if depth == 0 then nil else { left = grow(depth - 1), depth = depth, right = grow(depth - 1) }
end

local function walk(node)
	if node then
		walk(node.left)
		coroutine.yield(node.depth)
		walk(node.right)
	end
end

local function patrol(world, speed)
	while true do
		world.distance += speed * coroutine.yield(1)
		world.turns += 1
		coroutine.yield(2)
	end
end

local tree = grow(16)

local function main()
	local sum = 0
	for number in filter(range(90000), function(value) return value % 3 ~= 0 end) do
		sum += number
	end
	for depth in coroutine.wrap(function() walk(tree) end) do
		sum += depth
	end

	local world, actors = { distance = 0, turns = 0 }, {}
	for speed = 1, 200 do
		actors[speed] = coroutine.create(patrol)
		coroutine.resume(actors[speed], world, speed)
	end
	for tick = 1, 600 do
		for _, actor in actors do
			local _, delay = coroutine.resume(actor, tick % 4)
			sum += delay
		end
	end
	print(sum, world.distance, world.turns)
	--> 2700311054	120000	60000
end

main()
return main
