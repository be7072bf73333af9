import { describe, expect, test } from "vitest";
import { worstInTurn } from "../../bench/harness/closer-look.ts";
import { inTurns } from "../../bench/harness/processes.ts";
import { selectPrograms, upstreamPrograms } from "../../bench/harness/programs.ts";
import { findCommands, ProcessTrial } from "../../bench/harness/whole-process.ts";
import { temporaryFolder } from "../support/folders.ts";
import { LUAU_BIN } from "../support/upstream.ts";

const commands = findCommands(LUAU_BIN).filter(({ id }) => ["luau", "interpreter"].includes(id));

function outcomesOf(program, chosen, timeoutMs = 60_000) {
  const settings = { timeoutMs, checksOutput: true, folder: temporaryFolder() };
  const trial = new ProcessTrial(program, chosen, settings);
  trial.runUntil(1);
  return trial.result.outcomes;
}

const script = (source) => selectPrograms([], ["a.luau"], temporaryFolder({ "a.luau": source }))[0];

test("each round starts one item further on", () => {
  expect([...inTurns([..."abc"], 3)].join("")).toBe("abcbcacab");
});

test("the worst is looked at more closely, until one stays the worst", () => {
  const ratios = { a: 2, b: 9, c: undefined, d: 3, e: 1 };
  const closer = { b: 1.5, d: 2.5 };
  const looked = [];
  for (const name of worstInTurn(Object.keys(ratios), (name) => ratios[name])) {
    looked.push(name);
    ratios[name] = closer[name];
  }
  expect(looked).toEqual(["b", "d"]);
});

describe("whole processes", () => {
  test("a program in upstream's form does its work once", () => {
    const checkout = temporaryFolder({
      "bench/bench_support.lua": "return { runCode = error }",
      "bench/tests/once.lua": 'require("../bench_support").runCode(function() print("ran") end)',
    });
    const outcomes = outcomesOf({ ...upstreamPrograms(checkout)[0], expected: "ran\n" }, commands);
    for (const { id } of commands)
      expect(outcomes[id]).toEqual({ wholeMs: expect.any(Number), samples: 1 });
  });

  test("the first command's output is what the next must print", () => {
    const ours = commands.at(-1);
    const noisy = { id: "jit", words: [...ours.words, script("print(2)").path] };
    expect(outcomesOf(script("print(1)"), [ours, noisy])).toMatchObject({
      interpreter: { samples: 1 },
      jit: { failure: "wrong result", reason: 'line 1 is "2", not "1"' },
    });
  });

  test("an error is reported", () => {
    const outcomes = outcomesOf(script('error("boom")'), commands);
    const reported = { failure: "cannot run", reason: expect.stringMatching(/:1: boom$/) };
    for (const { id } of commands) expect(outcomes[id]).toEqual(reported);
  });

  test("an endless script is stopped", () => {
    const { interpreter } = outcomesOf(script("while true do end"), commands.slice(-1), 200);
    expect(interpreter.failure).toBe("timed out");
  });
});
