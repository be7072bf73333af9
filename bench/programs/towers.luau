--!strict
-- A tower defence round in typed Luau: state machines, targeting, projectiles and status effects.

local seed = 1
local function random()
	seed = seed * 16807.0 % 2147483647
	return seed / 2147483647
end

type Enemy = { distance: number, x: number, y: number, speed: number, health: number, effects: { [string]: number } }
type Tower = { x: number, y: number, range: number, state: string, timer: number, effect: string?, target: Enemy? }
type Shot = { x: number, y: number, target: Enemy, effect: string? }

local EFFECTS = table.freeze({ "slow", "burn" })
local TRACK_LENGTH = 200

local function distanceBetween(a: { x: number, y: number }, b: { x: number, y: number }): number
	return math.sqrt((a.x - b.x) ^ 2 + (a.y - b.y) ^ 2)
end

local function advance(enemy: Enemy, dt: number)
	for effect, remaining in enemy.effects do
		enemy.effects[effect] = if remaining > dt then remaining - dt else nil
	end
	if enemy.effects.burn then
		enemy.health -= 6 * dt
	end
	enemy.distance += enemy.speed * dt * (if enemy.effects.slow then 0.5 else 1)
	enemy.x, enemy.y = enemy.distance, math.sin(enemy.distance / 10) * 15
end

local function leadingEnemy(tower: Tower, enemies: { Enemy }): Enemy?
	local best: Enemy? = nil
	for _, enemy in enemies do
		if distanceBetween(tower, enemy) > tower.range then
			continue
		end
		if not best or enemy.distance > best.distance then
			best = enemy
		end
	end
	return best
end

local function operate(tower: Tower, enemies: { Enemy }, shots: { Shot }, dt: number)
	tower.timer -= dt
	if tower.state == "searching" then
		tower.target = leadingEnemy(tower, enemies)
		if tower.target then
			tower.state, tower.timer = "aiming", 0.1
		end
	elseif tower.timer > 0 then
		return
	elseif tower.state == "aiming" then
		if tower.target and table.find(enemies, tower.target) then
			table.insert(shots, { x = tower.x, y = tower.y, target = tower.target, effect = tower.effect })
		end
		tower.state, tower.timer = "reloading", 0.4
	else
		tower.state = "searching"
	end
end

local function fly(shot: Shot, dt: number): boolean
	local target = shot.target
	local share = math.clamp(60 * dt / distanceBetween(shot, target), 0, 1)
	shot.x, shot.y = math.lerp(shot.x, target.x, share), math.lerp(shot.y, target.y, share)
	if share < 1 then
		return false
	end
	target.health -= 9
	if shot.effect then
		target.effects[shot.effect] = 1.5
	end
	return true
end

local function main()
	seed = 13
	local towers: { Tower }, enemies: { Enemy }, shots: { Shot } = {}, {}, {}
	for index = 1, 40 do
		towers[index] = { x = index * 5, y = random() * 50 - 25, range = 18, state = "searching", timer = 0, effect = EFFECTS[index % 4] }
	end
	local defeated, escaped, dt = 0, 0, 1 / 30
	for frame = 1, 1200 do
		if frame % 4 == 0 then
			table.insert(enemies, { distance = 0, x = 0, y = 0, speed = 8 + random() * 12, health = 80, effects = {} })
		end
		for index = #enemies, 1, -1 do
			local enemy = enemies[index]
			advance(enemy, dt)
			if enemy.health <= 0 then
				defeated += 1
				table.remove(enemies, index)
			elseif enemy.distance > TRACK_LENGTH then
				escaped += 1
				table.remove(enemies, index)
			end
		end
		for _, tower in towers do
			operate(tower, enemies, shots, dt)
		end
		for index = #shots, 1, -1 do
			if fly(shots[index], dt) then
				shots[index] = shots[#shots]
				shots[#shots] = nil
			end
		end
	end
	print(`{defeated} defeated, {escaped} escaped, {#enemies} on the track`)
	--> 178 defeated, 33 escaped, 89 on the track
end

main()
return main
