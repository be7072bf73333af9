import { describe, expect, test } from "vitest";
import { drawChart } from "../../bench/report/chart.ts";
import { median } from "../../bench/report/statistics.ts";
import { asMarkdown, steadyTable, withReport } from "../../bench/report/tables.ts";
import { judge } from "../../bench/report/targets.ts";

const FAILED = { failure: "cannot run", reason: "" };

/** `programs` is `{ name: { engine: milliseconds or an outcome } }`. */
function resultsOf(suite, programs, more = {}) {
  const outcome = (time) => (typeof time === "number" ? { steadyMs: time, firstMs: time } : time);
  return {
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
    const results = resultsOf("classic", { a: { jit: 1, codegen: 8 }, b: { jit: 8, codegen: 4 } });
    expect(finding(results, "shootout")).toEqual({
      measured: "mean 0.50, worst 2.00 (b), 2 of 35",
      isMet: true,
    });
    expect(finding(results, "zefbench")).toBeUndefined();
  });

  test("one slow program, or one that we fail, misses the target", () => {
    for (const jit of [9, FAILED]) {
      const results = resultsOf("classic", { a: { jit: 1, codegen: 8 }, b: { jit, codegen: 4 } });
      expect(finding(results, "shootout").isMet).toBe(false);
    }
  });

  test("a peer is compared on the programs that it ran, and a tie is no win", () => {
    const results = resultsOf("game", {
      a: { jit: 1, wasmoon: 4, fengari: 1 },
      b: { jit: 9, wasmoon: FAILED, fengari: 90 },
    });
    expect(finding(results, "wasmoon")).toEqual({
      measured: "mean 0.25, worst 0.25 (a), 1 of 2",
      isMet: true,
    });
    expect(finding(results, "fengari").isMet).toBe(false);
  });

  test("first runs, numeric loops, the heap and start-up each use their own figures", () => {
    const results = resultsOf(
      "numeric",
      { a: { jit: { steadyMs: 2, firstMs: 12 }, interpreter: 10, luau: 4 } },
      {
        arenaHeap: { oursKilobytes: 70, upstreamKilobytes: 100 },
        startUp: { oursMs: 101, nodeMs: 40 },
      },
    );
    const works = ["first run", "numeric", "our interpreter, against", "heap", "print"];
    expect(works.map((work) => finding(results, work).isMet)).toEqual([
      false,
      true,
      false,
      true,
      false,
    ]);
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
    const page = `${withReport("Before", "old")}After\n`;
    expect(withReport(page, "$& new")).toBe(
      "Before\n\n<!-- bench:start -->\n\n$& new\n\n<!-- bench:end -->\nAfter\n",
    );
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
