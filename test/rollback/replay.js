// A game that leans on everything that could differ between runs, and a replay of it. This file runs in
// Node and in a page.

export const GAME = `--!native
  local Body = {}
  Body.__index = Body
  Body.__add = function(a, b) return setmetatable({ x = a.x + b.x, y = a.y + b.y }, Body) end
  function Body:length() return math.sqrt(self.x ^ 2 + self.y ^ 2) end

  local byName, byBody, log, digest = {}, {}, {}, 0
  local function mix(text)
    for i = 1, #text do digest = bit32.bxor(bit32.lrotate(digest, 5), text:byte(i)) end
  end

  local function spawn(name)
    local body = setmetatable({ x = math.random(), y = math.noise(math.random(), 0.5) }, Body)
    byName[name], byBody[body] = body, name
    task.delay(math.random() / 4, function() table.insert(log, \`{name} {os.clock()} {body}\`) end)
  end
  for i = 1, 40 do spawn("body " .. i) end

  task.spawn(function()
    while task.wait(0.05) do
      table.sort(log)
      mix(table.concat(log):gsub(("%d"):rep(math.random(3)), "<%0>") .. os.date("!%c"))
      table.clear(log)
      if math.random(10) == 1 then collectgarbage() end
    end
  end)

  return function(input)
    -- Keys leave and come back, with or without a collection in between.
    local name = "body " .. input % 60
    local body = byName[name]
    if body then byName[name], byBody[body] = nil, nil else spawn(name) end
    local order = 0
    for _, body in byName do
      local push = setmetatable({ x = math.sin(input), y = math.exp(-body:length()) }, Body)
      for _ = 1, 20 do
        local moved = body + push
        body.x, body.y = moved.x % 7, math.atan2(moved.y, moved.x)
      end
      order = (order * 3 + body.x) % 1e3
    end
    for _, name in byBody do mix(name) end
    mix(tostring(order))
    return digest
  end`;

export const TICKS = 200;

/**
 * A line for each tick, with the game's digest and the steps so far. Now and then a tick runs into its
 * limit, or is played twice with a rollback between. `between(tick, vm)` is awaited before each.
 */
export async function replay(create, between = () => {}) {
  let now = 0;
  const vm = await create({ seed: 7, clock: () => now, timeZone: "UTC" });
  const update = vm.run(GAME);
  function play(tick) {
    now = (tick * 1000) / 60;
    vm.tick(1 / 60, { slice: { steps: 150 } });
    const steps = tick % 9 === 0 ? 100 + 7 * tick : Infinity;
    try {
      return vm.run(update, { args: [tick * tick], limits: { steps } });
    } catch (error) {
      if (error.kind !== "timeout") throw error;
      return error.traceback;
    }
  }

  const lines = [];
  for (let tick = 0; tick < TICKS; tick++) {
    const saved = tick % 7 === 0 && vm.snapshot();
    if (saved) play(tick + 1);
    await between(tick, vm);
    if (saved) vm.restore(saved);
    lines.push(`${play(tick)} ${vm.stats().steps}`);
  }
  const { compiledFunctions } = vm.stats();
  vm.dispose();
  return { lines, compiledFunctions };
}
