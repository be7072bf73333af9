import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { drawChart } from "../../bench/report/chart.ts";
import { publish, withBlock } from "../../bench/report/pages.ts";
import { median } from "../../bench/report/statistics.ts";
import { asMarkdown, steadyTable, targetTable } from "../../bench/report/tables.ts";
import { judge } from "../../bench/report/targets.ts";
import { temporaryFolder } from "../support/folders.ts";

const FAILED = { failure: "cannot run", reason: "" };

/** `programs` is `{ name: { engine: milliseconds or an outcome } }`. */
function resultsOf(suite, programs, more = {}) {
  const outcome = (time) =>
    typeof time === "number" ? { steadyMs: time, firstMs: time, wholeMs: time } : time;
  return {
    part: "warm",
    pace: "normal",
    machine: "a machine",
    engines: Object.keys(Object.values(programs)[0]).map((id) => ({ id, label: id })),
    programs: Object.entries(programs).map(([name, times]) => ({
      name,
      suite,
      outcomes: Object.fromEntries(Object.entries(times).map(([id, time]) => [id, outcome(time)])),
    })),
    suiteSizes: { classic: 35 },
    ...more,
  };
}

const finding = (results, work) => judge(results).find((row) => row.work.includes(work)).finding;

test("the median is of numbers, not of their text", () => {
  expect([median([10, 9, 100]), median([1, 10, 2, 20])]).toEqual([10, 6]);
});

describe("targets", () => {
  test("a suite is judged by its geometric mean, and says how much of it ran", () => {
    const results = resultsOf("classic", { a: { jit: 1, codegen: 16 }, b: { jit: 4, codegen: 4 } });
    expect(finding(results, "shootout")).toEqual({
      measured: "mean 0.25, worst 1.00 (b), 2 of 35",
      isMet: true,
    });
    expect(finding(results, "zefbench")).toBeUndefined();
  });

  test("one slow program, or one that we fail, misses the target", () => {
    for (const jit of [5, FAILED]) {
      const results = resultsOf("classic", { a: { jit: 1, codegen: 16 }, b: { jit, codegen: 4 } });
      expect(finding(results, "shootout").isMet).toBe(false);
    }
  });

  test("a peer is compared on the programs that it ran, and a tie is no win", () => {
    const results = resultsOf(
      "game",
      {
        a: { jit: 1, wasmoon: 4, fengari: 1 },
        b: { jit: 9, wasmoon: FAILED, fengari: 90 },
      },
      { part: "peers" },
    );
    expect(finding(results, "wasmoon")).toEqual({
      measured: "mean 0.25, worst 0.25 (a), 1 of 2",
      isMet: true,
    });
    expect(finding(results, "fengari").isMet).toBe(false);
  });

  test("numeric loops, the interpreter and memory each use their own figures", () => {
    const sized = (steadyMs, megabytes) => ({ steadyMs, peakBytes: megabytes * 2 ** 20 });
    const results = resultsOf("numeric", {
      a: { jit: sized(2, 100), interpreter: sized(10, 60), luau: 20 },
      b: { jit: sized(2, 130), interpreter: sized(10, 70), luau: 5 },
    });
    expect(finding(results, "numeric").isMet).toBe(true);
    expect(finding(results, "interpreter over upstream")).toEqual({
      measured: "mean 1.00, worst 2.00 (b), 2 of 2",
      isMet: false,
    });
    expect(finding(results, "memory")).toEqual({
      measured: "median 50 MB, worst 60 (b)",
      isMet: false,
    });
  });

  test("whole processes are judged in both modes, the cold ones and the short ones apart", () => {
    const results = resultsOf(
      "game",
      {
        tiny: { jit: 60, interpreter: 50, luau: 10 },
        short: { jit: 140, interpreter: 160, luau: 100 },
        long: { jit: 100, interpreter: 900, luau: 600 },
        project: { jit: 210, interpreter: 190, luau: 100 },
      },
      { part: "process" },
    );
    results.programs[3].suite = "cold";
    expect(judge(results).map(({ finding }) => [finding.measured, finding.isMet])).toEqual([
      ["mean 1.40, worst 1.40 (short), 1 of 1", true],
      ["mean 1.60, worst 1.60 (short), 1 of 1", false],
      ["mean 2.10, worst 2.10 (project), 1 of 1", false],
      ["mean 1.90, worst 1.90 (project), 1 of 1", true],
      ["mean 0.60, worst 1.20 (tiny), 4 of 4", false],
    ]);
  });

  test("each cost has its own limit, and another build's is shown beside it", () => {
    const costs = {
      commandMs: 61,
      libraryMs: 30,
      firstCodeMs: 151,
      compiler: { milliseconds: 100, compilations: 20 },
      resident: { peakBytes: 40 * 2 ** 20, idleBytes: 30 * 2 ** 20, idleMs: 1000 },
      arenaHeap: { oursKilobytes: 70, upstreamKilobytes: 100 },
    };
    const otherCosts = { ...costs, commandMs: 99 };
    const { rows } = targetTable({ part: "costs", engines: [], programs: [], costs, otherCosts });
    expect(rows.slice(1).map((row) => row.slice(2, 4).join(" "))).toEqual([
      "61 ms missed",
      "30 ms met",
      "151 ms missed",
      "5.00 ms: 100 for 20 met",
      "40 MB met",
      "30 MB missed",
      "0.70: 70 KB against 100 met",
    ]);
    expect(rows[1][4]).toBe("99 ms");
  });
});

describe("tables", () => {
  test("times are relative to the best baseline, and failures are shown", () => {
    const results = resultsOf("game", {
      a: { jit: 5, codegen: 10, wasmoon: 200 },
      b: { jit: { steadyMs: 20, isCutShort: true }, codegen: 10, wasmoon: FAILED },
    });
    expect(steadyTable(results).rows.slice(1)).toEqual([
      ["a", "5.00 (0.50)", "10.0", "200 (20.0)"],
      ["b", "~20.0 (2.00)", "10.0", "cannot run"],
      ["game: geometric mean", "(1.00)", "(1.00)", "over 1: (20.0)"],
    ]);
  });

  test("a name stays text in Markdown", () => {
    const table = steadyTable(resultsOf("yours", { "a|<b>\n*c*": { jit: 1 } }));
    expect(asMarkdown(table)).toContain(String.raw`| a\|\<b\> \*c\* |`);
  });

  test("a page keeps its own text", () => {
    const page = `${withBlock("Before", "warm", "old")}After\n`;
    expect(withBlock(page, "warm", "$& new")).toBe(
      "Before\n\n<!-- bench:warm -->\n\n$& new\n\n<!-- /bench:warm -->\nAfter\n",
    );
  });

  test("a run replaces its own part in the docs, and each part says where it is from", () => {
    const docs = temporaryFolder();
    const measured = (part, commit, times) => resultsOf("game", { a: times }, { part, commit });
    publish(measured("warm", "first", { jit: 111, codegen: 1 }), docs);
    publish(measured("peers", "second", { jit: 222, wasmoon: 1 }), docs);
    publish(measured("warm", "third", { jit: 333, codegen: 1 }), docs);
    for (const name of ["performance.md", "results.md"]) {
      const page = readFileSync(`${docs}/${name}`, "utf8");
      expect(page.match(/commit \w+/g)).toEqual(["commit third", "commit second"]);
      expect([...new Set(page.match(/111|222|333/g))]).toEqual(["333", "222"]);
    }
  });
});

describe("the chart", () => {
  test("a name stays text", () => {
    const chart = drawChart(resultsOf("yours", { '<script>&"\0': { jit: 1 } }));
    expect(chart).toContain(">&#60;script&#62;&#38;&#34;\ufffd</text>");
    expect(chart).not.toContain("<script");
  });

  test("equal factors are equal distances", () => {
    const chart = drawChart(resultsOf("game", { a: { jit: 1, codegen: 4, wasmoon: 16 } }));
    const marks = Array.from(chart.matchAll(/translate\((\d+) /g), ([, x]) => Number(x));
    const [slow, baseline, fast] = marks.slice(-3);
    expect(slow).toBeGreaterThan(baseline);
    expect(slow - baseline).toBe(baseline - fast);
  });

  test("failures and times of zero leave no mark", () => {
    const results = resultsOf("game", {
      a: { jit: FAILED, codegen: 1 },
      b: { jit: 1, codegen: 0 },
    });
    expect(drawChart(results)).not.toMatch(/NaN|Infinity/);
  });
});
