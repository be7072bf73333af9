// What programs that were written against 81f3e39 may rely on. Add to these lists; never take from them.

import { describe, expect, test } from "vitest";
import * as entry from "../../dist/index.js";
import { command, succeeded } from "../cli/support.ts";
import { examplesIn, expectExampleToHold } from "../support/examples.ts";

const built = { ...entry };
const words = (text) => text.split(/\s+/);

const FUNCTIONS = words(
  "bytesToString check compile disassemble stringToBytes LuauError Tuple Vector",
);
const MEMBERS = {
  Luau: words(`run runAsync tick collect load createTable createBuffer defineClass registerModule snapshot
    restore inherit whenCompiled stats startProfiling stopProfiling dispose startCoverage
    readCoverage stopCoverage reload forget`),
  LuauHandle: words("equals dispose"),
  LuauTable: words("get set length toJS equals dispose"),
  LuauRecord: words("get set toJS equals dispose"),
  LuauBuffer: words("bytes equals dispose"),
};
const STATS = words(`heapBytes steps reservedBytes collections collectorMs longestCollectorStepMs
  compiledFunctions compiledLoops compilations recompilations deoptimizations compileMs installMs
  longestInstallMs compiled interpreted deoptimized`);

describe("the library", () => {
  test("has its exports", () => {
    expect(FUNCTIONS.filter((name) => typeof built[name] !== "function")).toEqual([]);
    for (const [name, members] of Object.entries(MEMBERS)) {
      expect(members.filter((member) => !(member in built[name].prototype))).toEqual([]);
    }
  });

  test("takes its options", async () => {
    const levels = { optimizationLevel: 2, debugLevel: 2 };
    const limits = { timeMs: 1e6, steps: 1e6 };
    const resolveModule = (request, from) => ({ name: request, source: `return "${from}"` });
    const vm = await built.Luau.create({
      ...levels,
      jit: "flagged",
      limits: { ...limits, memoryBytes: 1e7 },
      print() {},
      warn() {},
      resolveModule,
      onTaskError() {},
      onWasm() {},
      clock: () => 0,
      timeZone: "UTC",
      seed: 1,
      snapshot: (await built.Luau.create()).snapshot(),
    });
    const program = built.compile("return require('m'), ...", { name: "a", ...levels });
    const options = { name: "a", args: [1], all: true, limits };
    expect(vm.run(program, options)).toEqual(["a", 1]);
    const { signal } = new AbortController();
    expect(await vm.runAsync(vm.load(program, { name: "a" }), { ...options, signal })).toEqual([
      "a",
      1,
    ]);
    expect(vm.tick(1, { slice: limits, limits })).toBe(false);
    expect(typeof vm.collect({ timeMs: 1 })).toBe("boolean");
    vm.startProfiling({ samplesPerSecond: 100 });
    expect(vm.stopProfiling()).toHaveProperty("nodes");
    vm.defineClass(Date, { name: "Day", methods: {}, properties: {}, operators: {} });
    expect(built.check("require('m')", { name: "a", resolveModule })).toEqual([]);
    expect(built.disassemble(program, { name: "a", ...levels })).toContain("RETURN");
    expect(Object.keys(vm.stats())).toEqual(expect.arrayContaining(STATS));
  });

  test.each(examplesIn("test/released/examples.md"))("runs the example at %s", expectExampleToHold);
});

describe("the command", () => {
  const files = { "a.luau": "print(...)" };

  test.each([
    "run a.luau -O2 -g2 --jit off --stats --profile --stress-collector 64 --host-stack -a 1",
    "a --jit flagged --jit-threshold 5 --dump-ir --dump-wat --profile=100 -i --program-args 1",
    "a.luau --codegen --jit-sync --profile-rate 100 --profile-output out.json --interactive -a 1",
  ])("takes %s", (line) => {
    expect(command(words(line), { files })).toMatchObject({ status: 0, stdout: "1\n" });
  });

  test("takes --coverage", () => {
    const line = "a.luau --coverage --coverage-output out.info -a 1";
    expect(command(words(line), { files })).toEqual(succeeded("1\n"));
  });

  test("takes --lune and --host", () => {
    const setup = { ...files, "setup.mjs": "export default () => {}" };
    expect(command(words("--host setup.mjs --lune a.luau 1"), { files: setup })).toEqual(
      succeeded("1\n"),
    );
  });

  test("numbers objects as it did, since that decides their order as keys", () => {
    const input = "require('./m') print({})";
    const { stdout } = command(["-"], { input, files: { "m.luau": "return 1" } });
    expect(stdout).toBe("table: 0x000000009e37e786\n");
  });

  test.each([
    ["check --json a.luau", /^\[\]\n$/],
    ["compile a.luau -o b.luauc", /^$/],
    ["compile a.luau --output b.luauc", /^$/],
    ["disasm a.luau", /RETURN/],
  ])("takes %s", (line, output) => {
    expect(command(words(line), { files })).toEqual(succeeded(expect.stringMatching(output)));
  });
});
