-- Players shoot at a swarm of drones, and at each other.
--
-- This keeps to what Luau shares with Lua 5.4, and has its own random numbers, so that the benchmark
-- can play the very same game on wasmoon. Other rules are free to use all of Luau, and `task`.

local WIDTH, HEIGHT = 960, 600
local PLAYER_RADIUS, PLAYER_SPEED, PLAYER_HEALTH = 14, 190, 100
local RELOAD_SECONDS = 0.16
local SHOT_RADIUS, SHOT_SPEED, SHOT_SECONDS, SHOT_DAMAGE = 3, 520, 1.1, 20
local DRONES, DRONE_RADIUS, DRONE_SPEED, DRONE_DAMAGE = 40, 8, 70, 4
-- How far a drone sees its neighbours, and how hard it turns towards prey and away from them.
local DRONE_SIGHT, CHASE, AVOIDANCE = 44, 110, 5000
local DRONE_POINTS, PLAYER_POINTS = 1, 10

local players, drones, shots, pillars = {}, {}, {}, {}
local playerOf = {}
local lastId, seed = 0, 1

local function random(limit)
  seed = seed * 16807 % 2147483647
  return seed / 2147483647 * limit
end

local function newBody(kind, radius, x, y)
  lastId = lastId + 1
  return { id = lastId, kind = kind, radius = radius, x = x, y = y, vx = 0, vy = 0 }
end

local function withLength(length, x, y)
  local size = math.sqrt(x * x + y * y)
  if size == 0 then return 0, 0 end
  return x / size * length, y / size * length
end

local function squaredDistance(a, b)
  local dx, dy = a.x - b.x, a.y - b.y
  return dx * dx + dy * dy
end

local function firstTouching(body, others, except)
  for _, other in ipairs(others) do
    local reach = body.radius + other.radius
    if other ~= except and squaredDistance(body, other) < reach * reach then return other end
  end
  return nil
end

local function nearest(body, others)
  local best, least = nil, math.huge
  for _, other in ipairs(others) do
    local distance = squaredDistance(body, other)
    if distance < least then best, least = other, distance end
  end
  return best
end

-- Slides around pillars, and stops at the walls.
local function walk(body, dt)
  body.x, body.y = body.x + body.vx * dt, body.y + body.vy * dt
  local pillar = firstTouching(body, pillars)
  if pillar then
    local dx, dy = withLength(pillar.radius + body.radius, body.x - pillar.x, body.y - pillar.y)
    body.x, body.y = pillar.x + dx, pillar.y + dy
  end
  body.x = math.max(body.radius, math.min(WIDTH - body.radius, body.x))
  body.y = math.max(body.radius, math.min(HEIGHT - body.radius, body.y))
end

local function respawnPlayer(player)
  player.x, player.y, player.health = random(WIDTH), random(HEIGHT), PLAYER_HEALTH
end

local function respawnDrone(drone)
  drone.x, drone.y = random(WIDTH), random(1) < 0.5 and 0 or HEIGHT
end

-- Gives whether that was the player's end.
local function hurt(player, damage)
  player.health = player.health - damage
  if player.health > 0 then return false end
  respawnPlayer(player)
  return true
end

local function stepPlayer(player, dt)
  walk(player, dt)
  player.reload = player.reload - dt
  if player.firing and player.reload <= 0 then
    player.reload = RELOAD_SECONDS
    local shot = newBody("shot", SHOT_RADIUS, player.x, player.y)
    shot.vx, shot.vy = player.aimX * SHOT_SPEED, player.aimY * SHOT_SPEED
    shot.owner, shot.life = player, SHOT_SECONDS
    shots[#shots + 1] = shot
  end
end

local function stepDrone(drone, dt)
  local ax, ay = 0, 0
  local prey = nearest(drone, players)
  if prey then ax, ay = withLength(CHASE, prey.x - drone.x, prey.y - drone.y) end
  for _, other in ipairs(drones) do
    local distance = squaredDistance(drone, other)
    if distance > 0 and distance < DRONE_SIGHT * DRONE_SIGHT then
      ax = ax + (drone.x - other.x) * AVOIDANCE / distance
      ay = ay + (drone.y - other.y) * AVOIDANCE / distance
    end
  end
  drone.vx, drone.vy = withLength(DRONE_SPEED, drone.vx + ax * dt, drone.vy + ay * dt)
  drone.aimX, drone.aimY = drone.vx, drone.vy
  walk(drone, dt)

  local victim = firstTouching(drone, players)
  if victim then
    hurt(victim, DRONE_DAMAGE)
    respawnDrone(drone)
  end
end

-- Gives whether the shot flies on.
local function stepShot(shot, dt)
  shot.x, shot.y, shot.life = shot.x + shot.vx * dt, shot.y + shot.vy * dt, shot.life - dt
  local owner = shot.owner
  local drone = firstTouching(shot, drones)
  if drone then
    owner.score = owner.score + DRONE_POINTS
    respawnDrone(drone)
    return false
  end
  local victim = firstTouching(shot, players, owner)
  if victim then
    if hurt(victim, SHOT_DAMAGE) then owner.score = owner.score + PLAYER_POINTS end
    return false
  end
  return shot.life > 0 and not firstTouching(shot, pillars)
end

local rules = {}

function rules.start(roomSeed)
  seed = roomSeed
  for _, x in ipairs({ WIDTH / 4, WIDTH * 3 / 4 }) do
    for _, y in ipairs({ HEIGHT / 3, HEIGHT * 2 / 3 }) do
      pillars[#pillars + 1] = newBody("pillar", 24 + random(20), x, y)
    end
  end
  for index = 1, DRONES do
    drones[index] = newBody("drone", DRONE_RADIUS, 0, 0)
    respawnDrone(drones[index])
  end
end

function rules.join(session, name)
  local player = newBody("player", PLAYER_RADIUS, 0, 0)
  player.session, player.name, player.score = session, name, 0
  player.aimX, player.aimY, player.firing, player.reload = 1, 0, false, 0
  respawnPlayer(player)
  players[#players + 1], playerOf[session] = player, player
end

function rules.leave(session)
  for index = #players, 1, -1 do
    if players[index].session == session then table.remove(players, index) end
  end
  playerOf[session] = nil
end

function rules.steer(session, moveX, moveY, aimX, aimY, firing)
  local player = playerOf[session]
  player.vx, player.vy = withLength(PLAYER_SPEED, moveX, moveY)
  if aimX ~= 0 or aimY ~= 0 then player.aimX, player.aimY = withLength(1, aimX, aimY) end
  player.firing = firing
end

function rules.step(dt)
  for _, player in ipairs(players) do stepPlayer(player, dt) end
  for _, drone in ipairs(drones) do stepDrone(drone, dt) end
  for index = #shots, 1, -1 do
    if not stepShot(shots[index], dt) then table.remove(shots, index) end
  end
end

function rules.view()
  local bodies = {}
  for _, group in ipairs({ pillars, shots, drones, players }) do
    for _, body in ipairs(group) do
      bodies[#bodies + 1] = {
        id = body.id, kind = body.kind, radius = body.radius,
        x = body.x, y = body.y, aimX = body.aimX, aimY = body.aimY,
        session = body.session, name = body.name, score = body.score,
        health = body.health and body.health / PLAYER_HEALTH,
      }
    end
  end
  return bodies
end

return rules
