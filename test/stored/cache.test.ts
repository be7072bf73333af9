// What any cache does, whatever holds its entries.

import { describe, expect, test, vi } from "vitest";
import { compile, Luau } from "../../src/index.ts";
import { fulfil } from "../../src/jit/stored/backlog.ts";
import { compileBatch } from "../../src/jit/compile/pipeline.ts";
import { memoryCache } from "../support/stored.ts";
import { PROJECT, projectVm, runProject } from "./support.ts";

const outcome = ({ printed, stats }) => ({ printed, steps: stats.steps });
const EXPECTED = outcome(await runProject(PROJECT, { jit: "off" }));

/** Each call is as a new process. */
const runWith = (entries, files = PROJECT, options = {}) =>
  runProject(files, { cache: memoryCache(entries), ...options });

async function filled(files, options) {
  const entries = new Map();
  await runWith(entries, files, options);
  return entries;
}

test("a second run has the first one's code, steps and results, and compiles nothing", async () => {
  const entries = new Map();
  const first = await runWith(entries);
  expect(first.compiled).toContain("total");
  expect(first.stats.storedCodeUses).toBe(0);
  expect(entries.size).toBe(3);

  const before = structuredClone([...entries]);
  const second = await runWith(entries);
  expect([outcome(first), outcome(second)]).toEqual([EXPECTED, EXPECTED]);
  expect(second.compiled).toEqual([]);
  expect(second.stats.storedCodeUses).toBeGreaterThan(0);
  expect(second.stats.compiled.map(({ name }) => name)).toContain("total");
  expect(structuredClone([...entries])).toEqual(before);
});

test("a module that comes from the cache takes the steps that compiling it took", async () => {
  const files = {
    main: 'require("long")',
    long: `${"do local a = 1 + 2 end\n".repeat(3000)} return 1`,
  };
  const { stats } = await runWith(await filled(files), files);
  expect(stats.steps).toBeGreaterThan(10_000);
  expect(stats.steps).toBe((await runProject(files)).stats.steps);
});

test("bytecode is kept as source is", async () => {
  const files = Object.fromEntries(
    Object.entries(PROJECT).map(([name, text]) => [name, compile(text)]),
  );
  const { printed, compiled } = await runWith(await filled(files), files);
  expect({ printed, compiled }).toEqual({ printed: EXPECTED.printed, compiled: [] });
});

test("editing a module loses its code and that which has inlined from it, and no other", async () => {
  const entries = await filled();
  const edited = { ...PROJECT, shapes: PROJECT.shapes.replace("* box.height", "* box.height + 1") };
  const { printed, compiled } = await runWith(entries, edited);
  expect(printed).toEqual((await runProject(edited, { jit: "off" })).printed);
  expect(printed).not.toEqual(EXPECTED.printed);
  expect(compiled).toContain("total");
  expect(compiled).not.toContain("checksum");

  expect((await runWith(entries, edited)).compiled).toEqual([]);
  const undone = await runWith(entries);
  expect([outcome(undone), undone.compiled]).toEqual([EXPECTED, []]);
});

test.each([{ optimizationLevel: 2 }, { debugLevel: 0 }, { jit: "flagged" }, { jitThreshold: 50 }])(
  "a VM with %o has entries of its own",
  async (options) => {
    const entries = await filled();
    const { printed, stats } = await runWith(entries, PROJECT, options);
    expect([printed, stats.storedCodeUses, entries.size]).toEqual([EXPECTED.printed, 0, 6]);
  },
);

test("another release has entries of its own", async () => {
  const entries = await filled();
  vi.resetModules();
  vi.doMock("../../src/generated/release.ts", () => ({ RELEASE: "9.0.0+later" }));
  const later = await import("./support.ts");
  vi.doUnmock("../../src/generated/release.ts");
  const { stats } = await later.runProject(PROJECT, { cache: memoryCache(entries) });
  expect([stats.storedCodeUses, entries.size]).toEqual([0, 6]);
});

test("stored code that fails is compiled again, from the feedback of both runs", async () => {
  const entries = await filled();
  const expected = outcome(await runProject(PROJECT, { jit: "off", args: ["3"] }));
  const other = await runWith(entries, PROJECT, { args: ["3"] });
  expect(outcome(other)).toEqual(expected);
  expect(other.stats.recompilations).toBeGreaterThan(0);
  for (const args of [["3"], [2]]) {
    const { compiled, stats } = await runWith(entries, PROJECT, { args });
    expect([compiled, stats.deoptimizations]).toEqual([[], 0]);
  }
});

describe("nothing changes a result, and the cache mends itself, when", () => {
  async function expectToMend(entries) {
    expect(outcome(await runWith(entries))).toEqual(EXPECTED);
    await runWith(entries);
    expect((await runWith(entries)).compiled).toEqual([]);
  }
  const changed = (entries, change) =>
    new Map(Array.from(entries, ([key, bytes]) => [key, change(bytes)]));
  const SHARES = [0, 0.001, 0.01, 0.05, 0.2, 0.5, 0.9, 0.9999];

  test.each(SHARES)("entries are cut at %f of their length", async (share) => {
    await expectToMend(changed(await filled(), (bytes) => bytes.subarray(0, bytes.length * share)));
  });

  test.each(SHARES)("entries have a wrong bit at %f of their length", async (share) => {
    const flip = (bytes) =>
      bytes.map((byte, index) => byte ^ (index === Math.floor(bytes.length * share)));
    await expectToMend(changed(await filled(), flip));
  });

  test("entries have changed places", async () => {
    const entries = await filled();
    const values = [...entries.values()];
    await expectToMend(changed(entries, () => values.pop()));
  });
});

test("a cache that throws, or gives nonsense, is no cache", async () => {
  const fail = () => {
    throw new Error("the disk is on fire");
  };
  for (const read of [fail, () => "text", () => null]) {
    const cache = { read, write: fail, append: fail };
    expect(outcome(await runProject(PROJECT, { cache }))).toEqual(EXPECTED);
  }
  await expect(Luau.create({ cache: "./cache" })).rejects.toThrow(/cache must come from fileCache/);
});

test("code that many processes have added at once is kept once", async () => {
  const entries = await filled();
  const sizes = () => Array.from(entries.values(), ({ length }) => length);
  const before = sizes();
  const blind = () => ({ ...memoryCache(entries), read() {}, write() {} });
  for (let process = 0; process < 3; process++) await runProject(PROJECT, { cache: blind() });
  expect(Math.max(...sizes())).toBeGreaterThan(2 * Math.max(...before));
  expect((await runWith(entries)).compiled).toEqual([]);
  expect(Math.max(...sizes())).toBeLessThanOrEqual(Math.max(...before));
});

test("what a script compiles itself is not kept, nor code that has inlined it", async () => {
  const files = {
    main: `
    local double = loadstring("return function(n) return n * 2 end")()
    local sum = 0
    for i = 1, 5000 do sum += double(i) end
    print(sum)`,
  };
  const entries = await filled(files);
  const { printed, stats } = await runWith(entries, files);
  expect([printed, stats.storedCodeUses, entries.size]).toEqual([["25005000"], 0, 1]);
});

test("a VM that shows its compiled code compiles it", async () => {
  const texts = [];
  await runWith(await filled(), PROJECT, { dump: { wasm: (text) => texts.push(text) } });
  expect(texts.join()).toContain("function total");
});

test("stored code goes through snapshots, into forks too", async () => {
  const files = { ...PROJECT, main: `return function(...) ${PROJECT.main} end` };
  const entries = new Map();
  const { result: earlier } = await runWith(entries, files);
  for (let call = 0; call < 5; call++) earlier();
  const { vm, result: main, printed, compiled } = await runWith(entries, files);
  const cold = vm.snapshot();
  main();
  const warm = vm.snapshot();
  for (const snapshot of [cold, warm, cold]) {
    vm.restore(snapshot);
    main();
  }
  const fork = await projectVm(files, { snapshot: warm });
  fork.vm.inherit(main)();
  expect([...printed, ...fork.printed]).toEqual(Array(5).fill(EXPECTED.printed[0]));
  expect(compiled).toEqual([]);
});

test("a short run leaves what was waiting for code as orders, if it has run before", async () => {
  const entries = new Map();
  const orders = [];
  const backlog = { submit: (_, make) => orders.push(...structuredClone(make())), atExit() {} };
  const compiler = { thread: "stopped", isReady: () => false, submit() {}, poll() {} };
  const files = { main: "local sum = 0 for i = 1, 1e6 do sum += i % 7 end print(sum)" };
  async function run() {
    const session = await runProject(files, {
      cache: { ...memoryCache(entries), backlog },
      compiler,
    });
    session.vm.dispose();
    return session;
  }
  const clock = vi.spyOn(Date, "now").mockReturnValue(0);
  await run();
  expect(orders).toEqual([]);
  await run();
  clock.mockRestore();
  expect(orders).toHaveLength(1);
  fulfil(orders[0], { compileBatch }, memoryCache(entries));
  const { printed, stats } = await run();
  expect([printed, stats.compiledLoops, stats.storedCodeUses]).toEqual([["2999998"], 1, 1]);
});
