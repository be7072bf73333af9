import { describe, expect, test } from "vitest";
import { Tag } from "../../src/abi/tags.ts";
import { Layout, SIZE_OF } from "../../src/generated/layout.ts";
import { CodeCache } from "../../src/jit/link/code-cache.ts";
import { createVm, machineOf } from "../support/inside.ts";
import { slowCompiler } from "../support/tiers.ts";

const JIT = { mode: "all", threshold: 20 };
/** Compiled code has its constants built in, so it shows itself by the old one after a `patch`. */
const [OLD, NEW] = ["old", "new"];

async function start(jit = JIT, options = {}) {
  const vm = await createVm({ jit }, options);
  const machine = machineOf(vm);
  const find = (name) => [...machine.protos.values()].findLast((loaded) => loaded.name === name);
  return {
    vm,
    machine,
    hasCode: (name) => machine.tiering.hasCode(find(name)),
    invalidate: (name) => machine.invalidate(find(name).address),
    /** The least of hot reloads. */
    patch(name) {
      const { heap } = machine;
      const { address, proto } = find(name);
      proto.constants.forEach((_, index) => {
        const slot = heap.get(Layout.Proto.constants, address) + index * SIZE_OF.Value;
        if (heap.tagOf(slot) === Tag.String && heap.stringText(heap.objectOf(slot)) === OLD)
          heap.setValue(slot, Tag.String, heap.intern(NEW));
      });
      machine.invalidate(address);
    },
  };
}

describe("code that is on the stack goes on in the interpreter", () => {
  /** `hook(true)` patches `f`. The script gives what `f` loaded next, and so must the interpreter. */
  async function expectNewAfterHook(source) {
    const steps = [];
    for (const jit of [{ mode: "off" }, JIT]) {
      const { vm, patch } = await start(jit);
      let compiled;
      vm.globals.set("hook", (isDue) => {
        if (isDue !== true) return;
        compiled = vm.stats().compiled.map(({ name }) => name);
        patch("f");
      });
      expect(vm.run(`local hook = hook\n${source}`)).toBe(NEW);
      expect(compiled.includes("f")).toBe(jit === JIT);
      steps.push(vm.stats().steps);
    }
    expect(steps[1]).toBe(steps[0]);
  }
  const WARM_THEN_PATCH = "for _ = 1, 200 do f(false) end return (f(true))";
  const WITH_HANDLERS = `
    local function handler(self) hook(self.isDue) return true end
    local t = setmetatable({}, { __index = handler, __concat = handler, __lt = handler, __eq = handler })
    local u = setmetatable({}, getmetatable(t))`;

  test.each([
    ["a call", "", "hook(isDue)"],
    ["a call that wants a result", "", "local _ = hook(isDue)"],
    ["a call whose results are passed on", "", "assert(select('#', 1, hook(isDue)) <= 2)"],
    ["a protected call", "", "assert(pcall(hook, isDue))"],
    ["an error that was caught", "local function g(x) hook(x) error('no') end", "pcall(g, isDue)"],
    ["a function that it inlined", "local function g(x) hook(x) return 1 end", "g(isDue)"],
    ["a sort", "", "table.sort({ 1, 2 }, function() hook(isDue) end)"],
    ["a coroutine", "", "coroutine.wrap(function() coroutine.wrap(hook)(isDue) end)()"],
    [
      "an iterator",
      "local function step(x, i) hook(x) return if i < 2 then i + 1 else nil end",
      "local n = 0 for i in step, isDue, 0 do n += i end assert(n == 3)",
    ],
    ["__index", WITH_HANDLERS, "t.isDue = isDue assert(t.absent)"],
    ["__concat", WITH_HANDLERS, "t.isDue = isDue assert(t .. 'x')"],
    ["__lt", WITH_HANDLERS, "t.isDue = isDue if t < u then t.n = 1 else return end"],
    ["__lt, inverted", WITH_HANDLERS, "t.isDue = isDue if not (t < u) then return end"],
    ["__eq", WITH_HANDLERS, "t.isDue = isDue if t ~= u then return end"],
  ])("after %s", (_, before, body) =>
    expectNewAfterHook(`${before}
      local function f(isDue) ${body} return "${OLD}" end
      ${WARM_THEN_PATCH}`),
  );

  test("in a loop that was entered while it ran", () =>
    expectNewAfterHook(`local function f()
        local due, seen = table.create(500, false), {}
        due[400] = true
        for i = 1, 500 do hook(due[i]) seen.last = "${OLD}" end
        return seen.last
      end
      return f()`));

  test("in every frame of a recursion, which calls itself directly", () =>
    expectNewAfterHook(`local function f(isDue, depth)
        if depth == 0 then hook(isDue) return "${OLD}" end
        local first, second = f(isDue, depth - 1), f(false, 0)
        return if first == second and first == "${OLD}" then first else "mixed"
      end
      for _ = 1, 30 do f(false, 9) end
      return (f(true, 50))`));

  test("in a coroutine that has resumed another", () =>
    expectNewAfterHook(`local inner = coroutine.wrap(function(x) while true do x = coroutine.yield(hook(x)) end end)
      local function f(isDue) inner(isDue) return "${OLD}" end
      return coroutine.wrap(function() ${WARM_THEN_PATCH} end)()`));

  test("in the code that has inlined it", async () => {
    const { vm, patch } = await start();
    vm.globals.set("hook", (isDue) => isDue && patch("f"));
    const source = `local hook = hook
      local function f() return "${OLD}" end
      local function outer(isDue) local first = f() hook(isDue) return first .. f() end
      for _ = 1, 200 do outer(false) end
      return (outer(true))`;
    expect(vm.run(source)).toBe(OLD + NEW);
  });

  test.each([
    [
      "that calls nothing",
      `local function f() repeat flag.seen = "${OLD}" until flag.seen == flag.value end`,
    ],
    [
      "that is inlined",
      `local function f(n) for _ = 1, n do flag.seen = "${OLD}" if flag.seen == flag.value then return end end end
      local function outer(n) f(n) end
      for _ = 1, 100 do outer(2) end
      local f = function() outer(1e9) end`,
    ],
  ])("after an interrupt, in a loop %s", async (_, definitions) => {
    const { vm, machine, patch } = await start();
    const spin = vm.run(`local flag = { value = "${NEW}" }\n${definitions}\nreturn f`);
    // Late enough for the loop to stay in its code at most interrupts.
    const patchedAt = 35;
    let slices = 0;
    machine.pollCompiler = () => {
      if (++slices === patchedAt) patch("f");
    };
    vm.run(spin, { limits: { steps: 1e7 } });
    expect(vm.stats().compiledFunctions).toBeGreaterThan(0);
    expect(slices).toBe(patchedAt);
  });
});

const PROGRAM = `
  local function f() return "${OLD}" end
  local function inliner() return f() end
  local function large(x) ${"x += 1 ".repeat(200)} return x end
  local function caller() return large(0) end
  return function(count)
    local all = { f, inliner, large, caller }
    for _, fn in all do for _ = 1, count do pcall(fn, 0) end end
    return inliner()
  end`;
const NAMES = ["f", "inliner", "large", "caller"];

async function startHot(jit) {
  const started = await start(jit);
  const play = started.vm.run(PROGRAM);
  play(100);
  return { ...started, play, withCode: () => NAMES.filter(started.hasCode) };
}

test("only the proto and its inliners lose their code", async () => {
  const { invalidate, withCode } = await startHot();
  expect(withCode()).toEqual(NAMES);
  invalidate("large");
  expect(withCode()).toEqual(["f", "inliner", "caller"]);
  invalidate("f");
  expect(withCode()).toEqual(["caller"]);
});

test("they are compiled afresh once they are hot again, however often that happens", async () => {
  const { vm, invalidate, patch, play, withCode } = await startHot();
  for (let round = 0; round < 15; round++) {
    const { compilations } = vm.stats();
    invalidate("f");
    play(1);
    expect(withCode()).toEqual(["large", "caller"]);
    play(100);
    expect(withCode()).toEqual(NAMES);
    expect(vm.stats().compilations).toBeGreaterThanOrEqual(compilations + 2);
  }
  patch("f");
  expect(play(100)).toBe(NEW);
  expect(vm.stats().compiled.filter(({ name }) => name === "f")).toHaveLength(1);
});

test("code that is with the compiler at the time is not installed", async () => {
  let isDue = false;
  const { vm, patch, hasCode } = await start({ ...JIT, compiler: await slowCompiler(() => isDue) });
  const inliner = vm.run(`local function f() return "${OLD}" end
    local function inliner(isRare) return if isRare then f() else "" end
    inliner(true)
    return inliner`);
  for (let call = 0; call < 30; call++) inliner(true);
  expect(vm.stats().compilations).toBe(1);
  patch("f");
  isDue = true;
  await vm.whenCompiled();
  expect([hasCode("inliner"), inliner(true)]).toEqual([false, NEW]);
  for (let call = 0; call < 30; call++) inliner(true);
  await vm.whenCompiled();
  expect([hasCode("inliner"), inliner(true)]).toEqual([true, NEW]);
});

test("other VMs keep the shared code, and new ones still get it", async () => {
  const jit = { ...JIT, cache: new CodeCache() };
  const [first, second] = [await startHot(jit), await startHot(jit)];
  second.patch("f");
  expect(second.play(100)).toBe(NEW);
  expect(second.vm.stats().compilations).toBeGreaterThanOrEqual(2);
  expect([first.withCode(), first.play(100)]).toEqual([NAMES, OLD]);
  const third = await startHot(jit);
  expect([third.withCode(), third.play(100)]).toEqual([NAMES, OLD]);
  expect(third.vm.stats().compilations).toBeLessThan(NAMES.length);
});

test("a snapshot from before has the old code, and one from after does not get it back", async () => {
  const { vm, invalidate, patch, play, withCode } = await startHot();
  const before = vm.snapshot();
  invalidate("f");
  const after = vm.snapshot();
  patch("f");
  vm.restore(before);
  expect([withCode(), play(1)]).toEqual([NAMES, OLD]);
  vm.restore(after);
  expect([withCode(), play(1)]).toEqual([["large", "caller"], OLD]);
  play(100);
  vm.restore(after);
  expect([withCode(), play(1)]).toEqual([NAMES, OLD]);
});

test("a proto that was never hot can be invalidated, but not an address that is no proto's", async () => {
  const { vm, machine, patch } = await start();
  const play = vm.run(PROGRAM);
  patch("f");
  expect(play(100)).toBe(NEW);
  expect(() => machine.invalidate(16)).toThrow("there is no proto at address 16");
});
