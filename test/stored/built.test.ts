import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { RELEASE } from "../../src/generated/release.ts";
import { Luau } from "../../src/index.ts";
import { programFile } from "../../src/node/index.ts";
import { machineOf } from "../support/inside.ts";
import { buildProject, PROJECT, projectVm, runProject, withText } from "./support.ts";

const outcome = ({ printed, stats }) => ({ printed, steps: stats.steps });
const interpreted = async (files, options) =>
  outcome(await runProject(files, { jit: "off", ...options }));
const built = async (files, options) => new WebAssembly.Module(await buildProject(files, options));
/** With the default JIT mode, and no module of the host's. */
const runBuilt = (program, options) => runProject({}, { program, jit: undefined, ...options });
const compiledIn = (vm) => vm.stats().compiled.map(({ name }) => name);

const FILE = await buildProject(PROJECT);
const PROGRAM = new WebAssembly.Module(FILE);
const EXPECTED = await interpreted(PROJECT);

test("it runs as the source does, with its modules and with no compilation", async () => {
  const run = await runBuilt(PROGRAM);
  expect(outcome(run)).toEqual(EXPECTED);
  expect(run.compiled).toEqual([]);
  expect(run.stats).toMatchObject({
    compilations: 0,
    recompilations: 0,
    deoptimizations: 0,
    interpreted: [],
    stalePrograms: [],
  });
  expect(compiledIn(run.vm)).toEqual(expect.arrayContaining(["(main)", "total", "checksum"]));
});

test("the same training gives the same file", async () => {
  expect(Buffer.from(await buildProject(PROJECT)).equals(FILE)).toBe(true);
});

test("runAsync, spawn and load take it too", async () => {
  const { vm, printed } = await projectVm({});
  await vm.runAsync(PROGRAM);
  vm.spawn(PROGRAM);
  vm.load(PROGRAM)();
  expect(printed).toEqual(Array(3).fill(EXPECTED.printed[0]));
});

test("with the JIT off, its bytecode runs", async () => {
  const run = await runBuilt(PROGRAM, { jit: "off" });
  expect([outcome(run), run.stats.compiledFunctions]).toEqual([EXPECTED, 0]);
});

test("errors have the names that it was built under", async () => {
  const files = {
    main: 'if ... then require("fails")() end',
    fails: "return function()\n error('no') end",
  };
  const { vm } = await projectVm({});
  const program = await built(files);
  expect(() => vm.run(program, { args: [true] })).toThrow("fails:2: no");
  expect(() => vm.run(program, { args: [true], name: "other" })).toThrow(
    expect.objectContaining({ traceback: expect.stringContaining("other:1") }),
  );
});

describe("a function has code from its first call", () => {
  const files = {
    main: `
      @native local function reached(n) return n + 1 end
      @native local function unreached(list) local sum = 0 for _, n in list do sum += n end return sum end
      local function plain() return 3 end
      local functions = { reached = reached, unreached = unreached, plain = plain }
      functions.reached(1)
      return functions`,
  };

  test("whether or not training reached it, if it is flagged", async () => {
    const { vm, result } = await runBuilt(await built(files, { jit: "flagged" }));
    expect(compiledIn(vm)).toEqual(["reached"]);
    for (const list of [[1, 2], ["3"], { a: 3 }]) expect(result.get("unreached")(list)).toBe(3);
    expect(result.get("plain")()).toBe(3);
    expect(compiledIn(vm)).toEqual(["reached", "unreached"]);
    expect(vm.stats().deoptimizations).toBe(0);
  });

  test("in a module that training never required", async () => {
    const lazy = {
      main: 'if ... then return require("late").f() end',
      late: 'return { f = require("later") }',
      later: "return function() return 7 end",
    };
    for (const optimizationLevel of [0, 2]) {
      const { result, stats } = await runBuilt(await built(lazy, { optimizationLevel }), {
        args: [true],
      });
      expect([result, stats.storedCodeUses]).toEqual([7, 1]);
    }
  });
});

describe("when the run is unlike the training", () => {
  test("failing code gives way to code that cannot fail", async () => {
    const run = await runBuilt(PROGRAM, { args: ["3"] });
    expect(outcome(run)).toEqual(await interpreted(PROJECT, { args: ["3"] }));
    expect(run.compiled).toEqual([]);
    expect(run.stats.deoptimizations).toBeGreaterThan(0);
    expect(run.stats.deoptimizations).toBeLessThan(100);
    expect(run.stats.interpreted).toEqual([]);
  });

  test("a long loop goes on in compiled code", async () => {
    const files = {
      main: `
      local function sum(step) local total = 0 for i = 1, 3e5 do total += step end return total end
      return sum(... or 1)`,
    };
    const { vm } = await projectVm({});
    const main = vm.load(await built(files));
    vm.startProfiling({ samplesPerSecond: 100_000 });
    expect(main("2")).toBe(6e5);
    const { nodes } = vm.stopProfiling();
    expect(nodes.map(({ callFrame }) => callFrame.functionName)).toContainEqual(
      expect.stringMatching(/^sum.*compiled/),
    );
    expect(vm.stats()).toMatchObject({ compiledLoops: 1, compilations: 0 });
    expect(vm.stats().deoptimizations).toBeLessThan(50);
  });

  test.each([
    "for i = 1, 5000 do total += step end",
    "for i = 1, 50 do total += step end",
    "local i = 0 while i < 50 do i += 1 total += step end",
    "local i = 0 repeat i += 1 total += step until i == 5000",
    "for _ in table.create(50, 0) do total += step end",
  ])("`%s` has speculated on its training", async (loop) => {
    const program = await built({ main: `local total, step = 0, ... or 1 ${loop}` });
    const exitsWith = async (step) =>
      (await runBuilt(program, { args: [step] })).stats.deoptimizations;
    expect(await exitsWith(2)).toBe(0);
    expect(await exitsWith("2")).toBeGreaterThan(0);
  });

  test("exits that are rare never add up to giving up", async () => {
    const files = {
      main: `
      local function add(a, b) return a + b end
      local calls = { add }
      for round = 1, 200 do
        for i = 1, 5000 do calls[1](i, 1) end
        if ... then calls[1]("1", 1) end
      end`,
    };
    expect(
      (await runBuilt(await built(files), { args: [true] })).stats.deoptimizations,
    ).toBeGreaterThanOrEqual(200);
  });

  test("a host that has replaced a library gets the right answer", async () => {
    const files = { main: "local function f() local g = math.floor return g(2.5) end return f()" };
    const { vm } = await projectVm({});
    vm.globals.set("math", { floor: () => "mine" });
    expect(vm.run(await built(files, { optimizationLevel: 1 }))).toBe("mine");
  });
});

describe("its modules", () => {
  const COUNTER = "local count = 0 return function() count += 1 return count end";

  test("are not those of another program, or of the host, with the same name", async () => {
    const main = 'return require("m")';
    const { vm } = await projectVm({ m: "return 'host'" });
    const programs = [
      await built({ main, m: "return 'a'" }),
      await built({ main, m: "return 'b'" }),
    ];
    expect([...programs, main].map((program) => vm.run(program))).toEqual(["a", "b", "host"]);
  });

  test("are apart if their files are, though their text is the same", async () => {
    const files = { main: 'require("a")() return require("b")()', a: COUNTER, b: COUNTER };
    expect((await runBuilt(await built(files))).result).toBe(1);
  });

  test("are shared with a module that it has to ask the host for", async () => {
    const files = { main: 'require("counter")() return ... and require(...)', counter: COUNTER };
    const host = { ...files, extra: 'return require("counter")()' };
    expect((await runProject(host, { program: await built(files), args: ["extra"] })).result).toBe(
      2,
    );
  });

  test("are loaded once in each environment, each with its code", async () => {
    const { vm, printed } = await projectVm({});
    for (let run = 0; run < 3; run++) vm.run(PROGRAM, { environment: vm.createEnvironment() });
    vm.collect();
    vm.run(PROGRAM, { environment: vm.createEnvironment() });
    expect(printed).toEqual(Array(4).fill(EXPECTED.printed[0]));
    expect(vm.stats()).toMatchObject({ compilations: 0, interpreted: [] });
  });

  test("must compile, unless training has seen that they do not", async () => {
    const broken = "return +";
    await expect(
      buildProject({ main: 'if ... then require("broken") end', broken }),
    ).rejects.toThrow(/^broken:1: Expected/);
    const main =
      'return (pcall(function() require("broken") end)), (pcall(function() require("absent") end))';
    expect((await runBuilt(await built({ main, broken }))).result).toBe(false);
  });
});

test("functions that nothing refers to may have been collected by the time of the build", async () => {
  const main =
    "if false then print(function() return function() end end) end collectgarbage() return 1";
  expect((await runBuilt(await built({ main }))).result).toBe(1);
});

test("a script that needs its host is trained in it", async () => {
  const source =
    "return function(n) local sum = 0 for i = 1, n do sum += roll() + helper(i) end return sum end";
  async function host(options) {
    const { vm } = await projectVm({}, options);
    vm.globals.set("roll", () => 4);
    vm.run("function helper(i) return i % 2 end", { name: "helpers" });
    return vm;
  }
  const trainer = await host({ training: true });
  expect(trainer.run(source, { name: "rules" })(5000)).toBe(22_500);
  trainer.collect();
  const program = new WebAssembly.Module(await trainer.build({ name: "rules" }));
  const vm = await host({ jit: "flagged" });
  expect(vm.run(program)(5000)).toBe(22_500);
  expect(vm.stats()).toMatchObject({ storedCodeUses: 1, deoptimizations: 0 });
  await expect(trainer.build({ name: "other" })).rejects.toThrow(
    'the VM has loaded no script named "other"',
  );
  await expect(vm.build()).rejects.toThrow(
    "only a VM that was created with training: true can build",
  );
});

describe("as with the JIT,", () => {
  test("a limit ends it at the same step", async () => {
    const limits = { steps: 9000 };
    const ends = [];
    for (const program of [PROJECT.main, PROGRAM]) {
      const { vm } = await projectVm(PROJECT, { limits });
      expect(() => vm.run(program)).toThrow("limit of 9000 steps");
      ends.push(vm.stats().steps);
    }
    expect(ends[1]).toBe(ends[0]);
  });

  test("time and memory are bounded", async () => {
    const program = await built({
      main: "local kept = {} while ... do if ... == 1 then table.insert(kept, {}) end end",
    });
    const { vm } = await projectVm({}, { limits: { memoryBytes: 2e6 } });
    expect(() => vm.run(program, { args: [1] })).toThrow(
      expect.objectContaining({ kind: "memory" }),
    );
    expect(() => vm.run(program, { args: [2], limits: { timeMs: 20 } })).toThrow(/time limit/);
  });

  test("snapshots and forks have its code, at whatever addresses", async () => {
    const { vm, printed } = await projectVm({});
    const empty = vm.snapshot();
    const main = vm.load(PROGRAM);
    main();
    const warm = vm.snapshot();
    vm.restore(empty);
    vm.run("padding = {} for i = 1, 99 do padding[i] = loadstring('return ' .. i) end");
    vm.run(PROGRAM);
    vm.restore(warm);
    main();
    const fork = await projectVm({}, { snapshot: warm });
    fork.vm.inherit(main)();
    expect([...printed, ...fork.printed]).toEqual(Array(4).fill(EXPECTED.printed[0]));
    expect(compiledIn(fork.vm)).toContain("total");
    expect([vm, fork.vm].map((each) => each.stats().deoptimizations)).toEqual([0, 0]);
  });

  test("a function that is invalidated goes on in the interpreter", async () => {
    const { vm, printed } = await projectVm({});
    const main = vm.load(PROGRAM);
    main();
    const machine = machineOf(vm);
    machine.invalidate([...machine.protos.values()].find(({ name }) => name === "area").address);
    main();
    expect(printed).toEqual(Array(2).fill(EXPECTED.printed[0]));
  });
});

describe("as stored data,", () => {
  test("another release runs its bytecode, compiles that as it was built, and says so", async () => {
    const other = RELEASE.replace(/.$/, "_");
    const run = await runBuilt(new WebAssembly.Module(withText(FILE, RELEASE, other)));
    expect(outcome(run)).toEqual(EXPECTED);
    expect(run.compiled).toContain("total");
    expect(run.stats).toMatchObject({
      storedCodeUses: 0,
      stalePrograms: [
        { name: "main", reason: `it was built by release ${other}, and this is ${RELEASE}` },
      ],
    });
  });

  test("the sample of format version 1 still runs", async () => {
    const sample = (name) => new URL(`samples/${name}`, import.meta.url);
    const { printed } = await runBuilt(programFile(sample("shop-1.wasm")));
    expect(printed).toEqual(readFileSync(sample("shop.expected"), "utf8").trimEnd().split("\n"));
  });

  test.each([
    [
      '"version":1',
      '"version":2',
      "script: the built program has format version 2, and this release reads only 1",
    ],
    [
      '"modules":[',
      '"modules":{',
      "script: the built program is damaged: its manifest cannot be read",
    ],
    [
      "luau-jit.bytecode",
      "luau-jit.stripped",
      "script: the built program is damaged: some of its bytecode is missing",
    ],
    [
      "luau-jit.program",
      "some-other-thing",
      "script: the WebAssembly module is not a built Luau program",
    ],
  ])("with %s as %s, it is refused", async (before, after, message) => {
    const vm = await Luau.create();
    const module = new WebAssembly.Module(withText(FILE, before, after));
    expect(() => vm.run(module)).toThrow(expect.objectContaining({ kind: "bytecode", message }));
  });
});

test("bytes are never taken for it", async () => {
  const refusal = /this is WebAssembly, not source or bytecode/;
  const { vm } = await projectVm({
    bytes: FILE,
    module: PROGRAM,
    wrapped: { name: "m", source: PROGRAM },
  });
  expect(() => vm.run(FILE)).toThrow(refusal);
  expect(() => vm.run('require("bytes")')).toThrow(refusal);
  expect(() => vm.run('require("module")')).toThrow(/resolveModule must return/);
  expect(() => vm.run('require("wrapped")')).toThrow(/a program must be a string of source/);
  vm.run("local f = loadstring(buffer.tostring(...)) if f then f() end", { args: [FILE] });
  expect(vm.stats().storedCodeUses).toBe(0);
});
