// The two figures that are taken from the command as users run it.

import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import type { Results } from "../report/results.ts";
import { median } from "../report/statistics.ts";
import { checkOutput } from "./checking.ts";
import { write } from "./staging.ts";

const COMMAND = "dist/cli.cjs";
const STARTS = 15;
/** The arena's two long-lived tables are used after the collection, so that they survive it. */
const HEAP_PROBE = "\ncollectgarbage() print(gcinfo(), #units, #fallen)";

function outputOf(command: string, ...words: string[]): string {
  return execFileSync(command, words, { encoding: "utf8" });
}

export function measureStartUp(folder: string): Results["startUp"] {
  const [empty, greeting] = [
    write(folder, "empty.cjs", ""),
    write(folder, "hi.luau", 'print("hi")'),
  ];
  function time(expected: string, ...words: string[]): number {
    const started = performance.now();
    checkOutput(outputOf(process.execPath, ...words), expected, true);
    return performance.now() - started;
  }
  // In turns, so that a busy moment slows both.
  const pairs = Array.from({ length: STARTS }, () => ({
    node: time("", empty),
    ours: time("hi\n", COMMAND, greeting),
  }));
  return {
    nodeMs: median(pairs.map(({ node }) => node)),
    oursMs: median(pairs.map(({ ours }) => ours)),
  };
}

export function measureArenaHeap(
  folder: string,
  luauBinary: string | undefined,
): Results["arenaHeap"] {
  const path = write(
    folder,
    "arena.luau",
    readFileSync("examples/arena.luau", "utf8") + HEAP_PROBE,
  );
  function kilobytes(...command: [string, ...string[]]): number {
    const output = outputOf(...command, "-O2", path);
    const probe = output.lastIndexOf("\n", output.length - 2) + 1;
    checkOutput(output.slice(0, probe), readFileSync("test/programs/arena.expected", "utf8"), true);
    return Number.parseInt(output.slice(probe));
  }
  return {
    oursKilobytes: kilobytes(process.execPath, COMMAND, "--jit", "all"),
    upstreamKilobytes: luauBinary ? kilobytes(luauBinary) : undefined,
  };
}
