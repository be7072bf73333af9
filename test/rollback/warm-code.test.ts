// Compiled code across restores, forks and VMs.

import { expect, onTestFinished, test, vi } from "vitest";
import { CodeCache } from "../../src/jit/link/code-cache.ts";
import { createWith } from "../api/support.ts";
import { slowCompiler, synchronousJit } from "../support/tiers.ts";

const THRESHOLD = 50;

/** Its shapes, frozen and rehashed ones too, are born only once it runs. */
const GAME = `
  local Ship = {}
  Ship.__index = Ship
  function Ship:move(by) self.x += by * math.pi // 1 end
  local function build(i)
    local ship = setmetatable({ x = i }, Ship)
    ship.speed = 2
    ship[1] = i
    return ship, table.freeze({ limit = i, floor = 0 })
  end
  local total = 0
  return function(count, bonus)
    for i = 1, count do
      local ship, rules = build(i)
      ship:move(ship.speed)
      total += ship.x + rules.limit + #type(ship)
      if bonus then total += bonus end
    end
    return total
  end`;
/** The same sums, with records. */
const RECORD_GAME = `
  record Ship = { x, speed }
  record Rules(limit)
  function Ship:move(by) self.x += by * math.pi // 1 end
  return function(count)
    local total = 0
    for i = 1, count do
      local ship, rules = Ship { x = i, speed = 2 }, Rules(i)
      ship:move(ship.speed)
      total += ship.x + rules.limit + #typeof(ship)
    end
    return total
  end`;
const totalAfter = (count) => count * (count + 1) + 11 * count;

/** VMs that share code. `compiled` has the name of each unit that really went to the compiler. */
async function newProcess({ compiler: given, ...tier } = {}) {
  const compiler = given ?? (await synchronousJit({ mode: "all" })).compiler;
  const compiled = [];
  function submit(batch, onDone) {
    compiled.push(...batch.units.map(({ protos }) => protos[0].name));
    compiler.submit(batch, onDone);
  }
  const jit = {
    mode: "all",
    threshold: THRESHOLD,
    compiler: { ...compiler, submit },
    cache: new CodeCache(),
  };
  return { compiled, create: (options) => createWith({ jit, ...tier }, options) };
}

function warmUp(tick) {
  for (let call = 0; call < 3 * THRESHOLD; call++) tick(3);
}

/** The interpreter notes each call that it begins; compiled code does not. */
function expectCompiled(vm, tick) {
  const { deoptimizations, compilations } = vm.stats();
  const instances = vi.spyOn(WebAssembly, "Instance");
  // Far past the threshold: interpreted code would ask for its own.
  expect(tick(20 * THRESHOLD)).toBe(totalAfter(20 * THRESHOLD));
  expect(instances).not.toHaveBeenCalled();
  instances.mockRestore();
  expect(vm.stats()).toMatchObject({ deoptimizations, compilations, interpreted: [] });
  expect(vm.stats().compiledFunctions).toBeGreaterThan(0);
}

test.each([
  ["tables", undefined, GAME],
  ["tables", 200, GAME],
  ["tables", Infinity, GAME],
  ["records", undefined, RECORD_GAME],
  ["records", Infinity, RECORD_GAME],
])(
  "code that is newer than the snapshot stays, and a fork starts with it (%s, collector stress %s)",
  async (_, stressCollector, game) => {
    const { create, compiled } = await newProcess({ stressCollector });
    const vm = await create();
    const tick = vm.run(game);
    const cold = vm.snapshot();
    const untouched = vm.snapshot();
    // So that the shapes are elsewhere than they will be after the restore.
    vm.run("ballast = {} for i = 1, 20 do ballast[i] = { ['k' .. i] = print } end");
    warmUp(tick);
    const count = compiled.length;

    for (let round = 0; round < 2; round++) {
      vm.restore(cold);
      vm.run("collectgarbage()");
      expectCompiled(vm, tick);
    }
    const fork = await create({ snapshot: untouched });
    expectCompiled(fork, fork.inherit(tick));
    expect(compiled).toHaveLength(count);
  },
);

test.each([undefined, Infinity])(
  "code that uses records is linked into a heap that has none yet (collector stress %s)",
  async (stressCollector) => {
    const { create, compiled } = await newProcess({ stressCollector });
    warmUp((await create()).run(RECORD_GAME));
    const count = compiled.length;
    const vm = await create();
    vm.run("record Ballast(x, limit) ballast = Ballast()");
    const tick = vm.run(RECORD_GAME);
    warmUp(tick);
    vm.run("collectgarbage()");
    expect(tick(3)).toBe(totalAfter(3));
    expect(vm.stats()).toMatchObject({ deoptimizations: 0, compilations: 0, interpreted: [] });
    expect(vm.stats().compiledFunctions).toBeGreaterThan(0);
    expect(compiled).toHaveLength(count);
  },
);

test("restoring again and again makes no more instances", async () => {
  const { create } = await newProcess();
  const vm = await create();
  const tick = vm.run(GAME);
  const cold = vm.snapshot();
  warmUp(tick);
  const warm = vm.snapshot();
  vm.restore(cold);
  const instances = vi.spyOn(WebAssembly, "Instance");
  onTestFinished(() => instances.mockRestore());
  for (let round = 0; round < 10; round++) {
    vm.restore(warm);
    expect(tick(1)).toBe(3 * THRESHOLD * totalAfter(3) + totalAfter(1));
    vm.restore(cold);
    expect(tick(5)).toBe(totalAfter(5));
  }
  expect(instances).not.toHaveBeenCalled();
});

test("functions that have died come back with their code, whatever has taken their places", async () => {
  const { create, compiled } = await newProcess();
  const vm = await create();
  function expectScaling(factor) {
    const scale = vm.globals.get("scale");
    for (let call = 0; call < 2 * THRESHOLD; call++) expect(scale(call)).toBe(call * factor);
    scale.dispose();
  }
  const saved = [2, 3, 4].map((factor) => {
    vm.run("scale = nil collectgarbage() collectgarbage()");
    vm.run(`function scale(n) return n * ${factor} end`);
    expectScaling(factor);
    return vm.snapshot();
  });
  const count = compiled.length;
  for (const index of [0, 2, 1, 0]) {
    vm.restore(saved[index]);
    expectScaling(index + 2);
  }
  expect(compiled).toHaveLength(count);
});

test("code that arrives after a restore is linked afresh", async () => {
  let isDue = false;
  const { create, compiled } = await newProcess({ compiler: await slowCompiler(() => isDue) });
  const vm = await create();
  const tick = vm.run(GAME);
  const cold = vm.snapshot();
  vm.run("ballast = {} for i = 1, 20 do ballast[i] = { ['k' .. i] = print } end");
  warmUp(tick);
  vm.restore(cold);
  isDue = true;
  await vm.whenCompiled();
  expect(vm.stats().compiledFunctions).toBeGreaterThan(0);
  expect(tick(1000)).toBe(totalAfter(1000));
  expect(compiled.filter((name) => name === "build").length).toBeLessThan(2);
});

test("code that inlines a module is not used where that is not loaded", async () => {
  const { create } = await newProcess();
  const vm = await create();
  const apply = vm.run("return function(n) return helper(n) + 1 end");
  const bare = vm.snapshot();
  vm.run("function helper(n) return n * 2 end");
  for (let call = 0; call < 2 * THRESHOLD; call++) apply(call);
  vm.restore(bare);
  vm.run("function helper(n) return n * 3 end");
  for (let call = 0; call < 2 * THRESHOLD; call++) expect(apply(call)).toBe(call * 3 + 1);
});

test("code is not shared with a VM whose imports mean something else", async () => {
  const { create } = await newProcess();
  const source = "return function() return math.pi end";
  const [plain, changed] = [await create(), await create()];
  changed.run("math = { pi = 3 }");
  for (const [vm, pi] of [
    [plain, Math.PI],
    [changed, 3],
  ]) {
    const read = vm.run(source);
    for (let call = 0; call < 2 * THRESHOLD; call++) expect(read()).toBe(pi);
    expect(vm.stats()).toMatchObject({ compilations: 1, deoptimizations: 0 });
  }
});

test("a fork keeps to its own mode", async () => {
  const { create } = await newProcess();
  const vm = await create();
  const tick = vm.run(GAME);
  warmUp(tick);
  const off = await createWith({}, { snapshot: vm.snapshot() });
  warmUp(off.inherit(tick));
  expect(off.stats().compiledFunctions).toBe(0);
  const on = await (await newProcess()).create({ snapshot: off.snapshot() });
  warmUp(on.inherit(tick));
  expect(on.stats().compiledFunctions).toBeGreaterThan(0);
});

test("1,000 VMs that get hot together compile each function once", async () => {
  let isDue = false;
  const { create, compiled } = await newProcess({ compiler: await slowCompiler(() => isDue) });
  const rooms = [];
  for (let index = 0; index < 1000; index++) {
    const vm = await create();
    rooms.push({ vm, tick: vm.run(GAME) });
  }
  for (isDue of [false, true, true])
    for (const { tick } of rooms) for (let call = 0; call < 60; call++) tick(3);
  expect(compiled.toSorted()).toEqual([...new Set(compiled)].sort());
  expect(compiled).toContain("(anonymous)");
  for (const { vm, tick } of rooms) {
    await vm.whenCompiled();
    expect(vm.stats().compiledFunctions).toBeGreaterThan(0);
    expect(tick(0)).toBe(180 * totalAfter(3));
  }
});

test("when shared code fails, one VM has it compiled again for all, and with what the first had learned", async () => {
  const { create, compiled } = await newProcess();
  const ticks = [];
  for (let index = 0; index < 20; index++) ticks.push((await create()).run(GAME));
  ticks.forEach(warmUp);
  const count = compiled.length;
  for (const tick of ticks.toReversed()) {
    for (let call = 0; call < 100; call++) tick(3, 1);
    warmUp(tick);
  }
  expect(compiled.slice(count)).toEqual(["(anonymous)"]);
});

test("a script that is loaded over and over makes ever fewer instances", async () => {
  const { create, compiled } = await newProcess();
  const vm = await create();
  for (let run = 0; run < 200; run++) vm.run("for i = 1, 2000 do x = i end");
  expect(compiled).toHaveLength(1);
  expect(vm.stats().compiledLoops).toBeLessThan(40);
});
