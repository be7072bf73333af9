import { afterEach, describe, expect, test, vi } from "vitest";
import { syncCompiler } from "../../src/jit/compiler.ts";
import { SpeculationLevel } from "../../src/jit/compile/profile.ts";
import { observe } from "../support/observe.ts";
import { slowCompiler, synchronousJit } from "../support/tiers.ts";
import { repeated, runBoth, runCompiled } from "./support.ts";

const hot = (attribute = "") => `
  ${attribute} function work(n) return n * 2 end
  function other(n) return n + 1 end
  local sum = 0
  for i = 1, 100 do sum += work(i) + other(i) end
  print(sum)`;
const HOT_OUTPUT = "15250\n";

const reasons = ({ interpreted }) =>
  Object.fromEntries(interpreted.map(({ name, reason }) => [name, reason]));
const names = ({ units }) => [...new Set(units.map(({ name }) => name))].sort();

afterEach(() => {
  vi.restoreAllMocks();
});

describe("which functions are compiled", () => {
  test("--!native flags the whole module", async () => {
    const result = await runBoth(`--!native${hot()}`, { jit: { threshold: 0 } });
    expect(names(result)).toEqual(["(main)", "other", "work"]);
    expect(result.stats).toMatchObject({ compiledFunctions: 3, interpreted: [] });
  });

  test("@native flags one function, and not the chunk around it", async () => {
    const result = await runBoth(hot("@native"));
    expect(names(result)).toEqual(["work"]);
    expect(reasons(result.stats)).toEqual({ "(main)": "not flagged", other: "not flagged" });
    expect(result.stats.interpreted).toContainEqual({
      name: "other",
      chunk: "script",
      line: 3,
      reason: "not flagged",
    });
  });

  test("a cold chunk is compiled only in the mode for all", async () => {
    const run = (mode) => runBoth("--!native\nprint(1)", { jit: { mode, threshold: 0 } });
    expect(reasons((await run("flagged")).stats)).toEqual({ "(main)": "flagged cold" });
    expect(names(await run("all"))).toEqual(["(main)"]);
  });

  test("nothing is compiled below the threshold", async () => {
    const { stats } = await runBoth(`--!native${hot()}`, { jit: { threshold: 1000 } });
    expect(stats).toMatchObject({ compiledFunctions: 0, interpreted: [] });
  });
});

describe("the interpreter carries on, and the statistics say why, when", () => {
  async function reasonWith(jit) {
    const settings = { mode: "flagged", threshold: 20, verifies: false, ...jit };
    const { output, stats } = await observe(hot("@native"), {
      jit: settings,
      optimizationLevel: 1,
    });
    expect(output).toBe(HOT_OUTPUT);
    expect(stats.compiledFunctions).toBe(0);
    return reasons(stats).work;
  }

  test("the JIT is off", async () =>
    expect(await reasonWith({ mode: "off" })).toBe("the JIT is off"));

  test("there is no compiler", async () => {
    expect(await reasonWith({ compiler: undefined })).toBe("there is no compiler");
  });

  test("the compiler is still loading", async () => {
    const compiler = { isReady: () => false, poll() {} };
    expect(await reasonWith({ compiler })).toBe("still waiting for the compiler");
  });

  test("the compiler fails to load", async () => {
    const compiler = syncCompiler(() => {
      throw new Error("no binaryen");
    });
    expect(await reasonWith({ compiler })).toMatch(/^the compiler failed to load: /);
  });

  test.each([
    ["Module", "to the compiler", "compilation failed: forbidden"],
    ["Instance", "to the compiler", "compilation failed: forbidden"],
    ["Instance", "to the VM", "its code could not be loaded: forbidden"],
  ])("the host forbids a new WebAssembly.%s %s", async (name, whom, reason) => {
    const { compiler: working } = await synchronousJit({ mode: "all" });
    const forbid = () =>
      vi.spyOn(WebAssembly, name).mockImplementation(function refuse() {
        throw new Error("forbidden");
      });
    // Only from here on: the VM itself is an instance.
    function submit(batch, onDone) {
      if (whom === "to the compiler") forbid();
      working.submit(batch, (result) => (forbid(), onDone(result)));
    }
    expect(await reasonWith({ compiler: { ...working, submit } })).toBe(reason);
  });

  test("a function is too large", async () => {
    const source = `@native local function f(a) ${"a += 1 ".repeat(100_001)} return a end print(f(0))`;
    const { stats } = await runBoth(source, { jit: { threshold: 0 } });
    expect(reasons(stats).f).toBe("too large");
  });

  test("a function is short enough, but makes too much IR", async () => {
    const source = `@native local function f(t) ${"t[1] += t[2] ".repeat(5000)} return t[1] end
      print(f({ 0, 1 }))`;
    const { stats } = await runBoth(source, { jit: { threshold: 0 } });
    expect(reasons(stats).f).toBe("too large");
  });

  test("a recompilation is refused: the code that kept failing is dropped", async () => {
    const { stats } = await runBoth(`
      @native local function f(t, isWide)
        if not isWide then return 1 end
        ${repeated(190, (n) => `local v${n} = t[${n}]`)}
        if t.isOdd then ${repeated(190, (n) => `v${n} = t[${191 - n}]`)} end
        local sum = 0
        ${repeated(190, (n) => `sum += v${n} or 1`)}
        return sum
      end
      local t = table.create(190, 1)
      for _ = 1, 50 do f(t, false) end
      for i = 1, 1000 do t.isOdd = i % 2 == 1 f(t, true) end`);
    expect(reasons(stats).f).toBe("too many values at once");
    expect(stats.deoptimizations).toBeLessThan(20);
  });
});

describe("recompilation", () => {
  test("learns a new type at once", async () => {
    const { stats } = await runBoth(`@native local function f(a) return a + 1 end
      for _ = 1, 50 do f(1) end
      for i = 1, 5000 do f(if i % 2 == 0 then 1 else "1") end`);
    expect(stats.recompilations).toBe(1);
    expect(stats.deoptimizations).toBeLessThan(10);
  });

  test("is bounded, and ends in code without a guard", async () => {
    // Each phase upsets one more operand, for longer than it takes to be compiled again.
    const count = 16;
    const { units, stats } = await runBoth(`
      @native local function f(t) return ${repeated(count, (n) => `t[${n}] * 2`, " + ")} end
      local t = table.create(${count}, 1)
      for _ = 1, 50 do f(t) end
      for phase = 1, ${count} do
        t[phase] = "1"
        for _ = 1, math.min(4 * 2 ^ phase, 10000) do f(t) end
        t[phase] = 1
      end`);
    const levels = units.map(({ request }) => request.speculationLevel);
    expect(levels).toEqual(levels.toSorted());
    expect(new Set(levels)).toEqual(
      new Set([SpeculationLevel.Full, SpeculationLevel.KeepColdCode, SpeculationLevel.None]),
    );
    expect(units.at(-1).guards).toEqual([]);
    expect(stats.recompilations).toBeLessThan(count - 1);
  });

  test("learns at once from the sites that fail alike", async () => {
    const { stats } = await runBoth(`
      @native local function mix(a, b)
        ${"a, b = bit32.bor(a * 268435456, 0) + b // 16, bit32.bxor(a, b, 1)\n".repeat(16)}
        return a, b
      end
      local a, b = 123456789, 987654321
      for _ = 1, 20000 do a, b = mix(a, b) end
      print(a, b)`);
    expect(stats.recompilations).toBeLessThan(8);
    expect(stats.deoptimizations).toBeLessThan(1000);
  });

  test("takes out code that goes on failing while its successor is being compiled", async () => {
    const source = (calls) => `
      @native local function add(a, b) return a + b end
      local sum = 0
      for i = 1, 30000 + ${calls} do sum = add(sum, if i > 30000 then "1" else 1) end
      print(sum)`;
    async function exitsIn(calls) {
      let batches = 0;
      const compiler = await slowCompiler(() => batches++ === 0);
      const jit = { mode: "flagged", threshold: 20, compiler };
      const { output, stats } = await observe(source(calls), { jit, optimizationLevel: 1 });
      expect([output, stats.isCompiling]).toEqual([`${30_000 + calls}\n`, true]);
      return stats.deoptimizations;
    }
    expect(await exitsIn(50)).toBe(50);
    expect(await exitsIn(50_000)).toBe(await exitsIn(500));
  });

  test("reaches a recursion that is already running", async () => {
    const { stats } = await runBoth(`
      @native local function visit(depth, leaf)
        if depth == 0 then return leaf.value end
        return visit(depth - 1, leaf) + visit(depth - 1, leaf)
      end
      for _ = 1, 50 do visit(3, {value = 1}) end
      print(visit(15, {other = 1, value = 2}))`);
    expect(stats.deoptimizations).toBeLessThan(50);
  });
});

test("a long loop is entered while it runs, and counts the same steps across slices", async () => {
  const { output, stats } = await runBoth(`--!native
    local sum = 0
    for i = 1, 300 do
      local j = 0
      repeat j += 1 for _, v in {i, j} do sum += v end until j == 300
    end
    print(sum)`);
  expect(output).toBe("27090000\n");
  expect(stats.compiledLoops).toBeGreaterThan(0);
});

test("the same feedback gives the same module, wherever things are in the heap", async () => {
  const source = `
    local ballast = table.create(tonumber(SIZE), 0) for i = 1, #ballast do ballast[i] = {["k" .. i] = "v" .. i} end
    loadstring([[
      @native function get(p) return p.x + #"text" end
      @native function f(a) return get({x = a}) + math.abs(a), {y = a}, function() return a end end
      for i = 1, 60 do f(i) end
    ]])()`;
  async function modulesWith(size) {
    const modules = [];
    const addresses = [];
    const { Module, Instance } = WebAssembly;
    vi.spyOn(WebAssembly, "Module").mockImplementation(function intercept(bytes) {
      modules.push(Buffer.from(bytes).toString("hex"));
      return new Module(bytes);
    });
    vi.spyOn(WebAssembly, "Instance").mockImplementation(function intercept(module, imports) {
      addresses.push(imports.links);
      return new Instance(module, imports);
    });
    await runCompiled(source.replace("SIZE", size), { optimizationLevel: undefined });
    vi.restoreAllMocks();
    return { modules, addresses };
  }
  await runCompiled(hot("@native"));
  const [first, second] = [await modulesWith(0), await modulesWith(5000)];
  expect(first.modules).not.toEqual([]);
  expect(second.addresses).not.toEqual(first.addresses);
  expect(second.modules).toEqual(first.modules);
});

test("the code of collected functions is released, and its table slots are used again", async () => {
  const source = `for turn = 1, 80 do
      loadstring("@native function f(n) for i = 1, n do end end f(50) for _ = 1, 30 do f(1) end f = nil --" .. turn)()
      collectgarbage()
    end`;
  const slotsOf = ({ machine: { core } }) =>
    Array.from({ length: core.table.length }, (_, slot) => core.table.get(slot));
  const idle = slotsOf(await observe(""));
  const { vm, machine, stats } = await runCompiled(source, { optimizationLevel: undefined });
  vm.run("collectgarbage()");
  expect(stats.compiledFunctions).toBe(80);
  expect(slotsOf({ machine }).length - idle.length).toBeLessThan(80);
  expect(slotsOf({ machine }).filter(Boolean)).toHaveLength(idle.filter(Boolean).length);
});
