import { readFileSync } from "node:fs";
import { beforeAll, describe, expect, test } from "vitest";
import { checkOutput, expectedOutput, inlineExpectation } from "../../bench/harness/checking.ts";
import { compareEngines } from "../../bench/harness/compare.ts";
import { buildHosts, findEngines } from "../../bench/harness/engines.ts";
import { ourPrograms, selectPrograms, upstreamPrograms } from "../../bench/harness/programs.ts";
import { END_OF_REPLY, factLine, MARK, takeReply } from "../../bench/harness/protocol.ts";
import { WarmUp } from "../../bench/harness/warm-up.ts";
import { temporaryFolder } from "../support/folders.ts";
import { run } from "../support/run.ts";
import { LUAU_BIN } from "../support/upstream.ts";

describe("replies", () => {
  test("facts are told from output, even in the middle of a line", () => {
    const facts = factLine({ seconds: 0.5 }) + factLine({ isBusy: true });
    expect(takeReply(`${MARK}   \none\ntwo${facts}${END_OF_REPLY}next`)).toEqual({
      reply: { seconds: 0.5, isBusy: true, output: "one\ntwo" },
      rest: "next",
    });
  });

  test("an incomplete reply is waited for", () => {
    expect(takeReply(factLine({ seconds: 1 }) + END_OF_REPLY.slice(0, -1))).toBeUndefined();
  });
});

describe("checking", () => {
  test("inline comments give the expected lines, with either line ending", () => {
    expect(inlineExpectation("f()\r\n\t--> a b\r\ng() --> c\n-- d")).toBe("a b\nc\n");
  });

  test("the first wrong or missing line is named", () => {
    expect(() => checkOutput("a\nb\n", "a\nc\n", true)).toThrow('line 2 is "b", not "c"');
    expect(() => checkOutput("a\n", "a\n\n", true)).toThrow('line 3 is missing, not ""');
  });

  test("only other languages may write a number differently", () => {
    const [lua, luau] = ["2.0 0.33333333333333", "2 0.3333333333333333"];
    expect(() => checkOutput(lua, luau, false)).not.toThrow();
    expect(() => checkOutput(lua, luau, true)).toThrow();
    expect(() => checkOutput("0.3334", "0.3333", false)).toThrow();
    expect(() => checkOutput("123456789012345.0", "123456789012346", false)).toThrow();
  });

  test("a printed duration is ignored", () => {
    expect(() => checkOutput("Time: 0.5s", "Time: 0.25s", true)).not.toThrow();
  });

  test("later runs must repeat output that had stopped changing", () => {
    expect(expectedOutput(["only"], 9)).toBe("only");
    expect(expectedOutput(["first", "same", "same"], 0)).toBe("first");
    expect(expectedOutput(["first", "same", "same"], 9)).toBe("same");
    expect(expectedOutput(["1", "2", "3"], 9)).toBeUndefined();
  });
});

describe("warm-up", () => {
  /** `runAt` gives the duration of the run that starts at a time, and whether a JIT is busy. */
  function warm(runAt) {
    const warmUp = new WarmUp({ settleMs: 100, limitMs: 500, compilingLimitMs: 5000 });
    let now = 0;
    while (!warmUp.isOver) {
      const [milliseconds, isBusy] = runAt(now);
      warmUp.record((now += milliseconds), milliseconds, isBusy);
    }
    return [now, !warmUp.isSteady];
  }

  test("ends once times have stopped falling", () => {
    expect(warm(() => [20])).toEqual([120, false]);
    expect(warm((now) => [now < 80 ? 40 : 20])).toEqual([200, false]);
  });

  test("is not prolonged by one lucky short run", () => {
    expect(warm((now) => [now === 90 ? 1 : 2])).toEqual([121, false]);
  });

  test("waits for a compiler, and then for what V8 makes of its code", () => {
    expect(warm((now) => [now < 1200 ? 40 : 20, now < 1000])).toEqual([1480, false]);
  });

  test("is bounded", () => {
    expect(warm(() => [10, true])).toEqual([5000, true]);
    expect(warm(() => [900])).toEqual([900, true]);
  });
});

describe("choosing programs", () => {
  const known = ["physics", "large/physics", "large/sql"].map((name) => ({ name }));
  const names = (words, folder = ".") =>
    selectPrograms(known, words, folder).map(({ name }) => name);

  test("by name, by folder and by path", () => {
    expect(names(["physics", "sql", "physics"])).toEqual(["physics", "large/sql"]);
    expect(names(["large"])).toEqual(["large/physics", "large/sql"]);
    expect(names(["my.luau"], temporaryFolder({ "my.luau": "print(1)" }))).toEqual(["my.luau"]);
  });

  test("a mistake is explained", () => {
    const folder = temporaryFolder({ "bad.luau": "\nlocal = 1" });
    expect(() => names(["phisics"], folder)).toThrow('No program or file is named "phisics"');
    expect(() => names(["gone.luau"], folder)).toThrow("gone.luau: no such file or directory");
    expect(() => names(["bad.luau"], folder)).toThrow("bad.luau:2: ");
    expect(() => names(["examples/arena.v14.luauc"])).toThrow("is bytecode");
    expect(() => upstreamPrograms(folder)).toThrow("not a checkout of Luau");
  });
});

test.each(ourPrograms())("$name prints what it says", async ({ path, expected }) => {
  expect(expected).not.toBe("");
  expect(await run(readFileSync(path))).toMatchObject({ output: expected, error: undefined });
});

describe("engines in their processes", () => {
  const pace = {
    settleMs: 0,
    limitMs: 60_000,
    compilingLimitMs: 0,
    samplingMs: 0,
    samples: 2,
    firstRuns: 1,
  };
  const engines = findEngines(LUAU_BIN).filter(({ remedy }) => !remedy);
  const only = (...ids) => engines.filter(({ id }) => ids.includes(id));
  const withRequire = only("luau", "interpreter");

  async function outcomesOf(program, chosen, timeoutMs = 60_000) {
    const settings = { pace, timeoutMs, checksOutput: true, folder: temporaryFolder() };
    return (await compareEngines(program, chosen, settings)).outcomes;
  }

  function script(source, files = {}) {
    return selectPrograms([], ["a.luau"], temporaryFolder({ ...files, "a.luau": source }))[0];
  }

  beforeAll(buildHosts);

  test("a script may have a byte-order mark, a last comment and modules beside it", async () => {
    const program = script('\ufeffprint(require("./seven")) -- end', { "seven.luau": "return 7" });
    const outcomes = await outcomesOf({ ...program, expected: "7\n" }, withRequire);
    for (const { id } of withRequire) expect(outcomes[id]).toMatchObject({ samples: 2 });
  });

  test("a program in upstream's form gives its own duration, on every engine that is here", async () => {
    const checkout = temporaryFolder({
      "bench/bench_support.lua": "return { runCode = error }",
      "bench/tests/fixed.lua": `
        local found, bench = pcall(require, "bench_support")
        bench = found and bench or require("../bench_support")
        bench.runCode(function() print(3 / 2 * 2) return 0.25 end)
        bench.runCode(function() return 0.5 end)`,
    });
    const chosen = engines.filter(({ id }) => !["javascript", "jit-sync"].includes(id));
    const outcomes = await outcomesOf(upstreamPrograms(checkout)[0], chosen);
    for (const { id } of chosen) expect(outcomes[id], id).toMatchObject({ steadyMs: 750 });
  });

  test("a wrong result in a later run leaves no time", async () => {
    const program = { ...script("print(1) return function() print(2) end"), expected: "1\n" };
    expect(await outcomesOf(program, only("interpreter"))).toEqual({
      interpreter: { failure: "wrong result", reason: 'line 1 is "2", not "1"' },
    });
  });

  test("the first engine's output is what the next must print", async () => {
    const [interpreter] = only("interpreter");
    const other = {
      id: "jit",
      command: (_, folder) => interpreter.command(script("print(2)"), folder),
    };
    const outcomes = await outcomesOf(script("print(1)"), [interpreter, other]);
    expect(outcomes).toMatchObject({
      interpreter: { samples: 2 },
      jit: { failure: "wrong result" },
    });
  });

  test.each(['error("boom")', 'return function() error("boom") end'])(
    "%s is reported",
    async (source) => {
      const outcomes = await outcomesOf(script(source), withRequire);
      const reported = { failure: "cannot run", reason: expect.stringMatching(/:1: boom$/) };
      for (const { id } of withRequire) expect(outcomes[id]).toEqual(reported);
    },
  );

  test("an endless script is stopped", async () => {
    const { interpreter } = await outcomesOf(script("while true do end"), only("interpreter"), 200);
    expect(interpreter.failure).toBe("timed out");
  });

  test.each(["ballistics", "flocking", "fractal", "pathfinding"])(
    "%s has the same result in JavaScript",
    async (name) => {
      const [program] = selectPrograms(ourPrograms(), [name], ".");
      expect(await outcomesOf(program, only("javascript"))).toMatchObject({
        javascript: { samples: 2 },
      });
    },
  );
});
