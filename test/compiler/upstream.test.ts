import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { compile, decodeSourceFile } from "../../src/compiler/index.ts";
import { decode } from "../../src/decoder/index.ts";
import { build, listFunctions } from "./support.ts";
import { compileUpstream, LUAU_BIN, LUAU_RUN_BYTECODE, LUAU_SRC, runOnFile } from "./upstream.ts";

const LEVELS = [0, 1, 2];
const SLOW = { timeout: 10 * 60_000 };

const scriptsIn = (folder) =>
  readdirSync(folder, { recursive: true })
    .filter((name) => /\.luau?$/.test(name))
    .map((name) => [name, decodeSourceFile(readFileSync(join(folder, name)))]);

/** The results that upstream folds with its C library, and that we leave to the VM. */
const UNFOLDED = /; nan|\(nan|, nan|; Math(Sin|Cos|Tan|Log|Exp|Pow|A(sin|cos|tan))/;

/** Upstream stores a module's functions in an order that changes from run to run. */
const sortLines = (text) => text.split("\n").sort().join("\n");

describe.skipIf(!LUAU_BIN || !LUAU_SRC)("on upstream's benchmarks", () => {
  test.each(LEVELS)("level %d writes upstream's code and lines", SLOW, (optimizationLevel) => {
    let compared = 0;
    for (const [name, source] of scriptsIn(join(LUAU_SRC, "bench"))) {
      const upstream = compileUpstream(source, { optimizationLevel });
      if (upstream.status !== 0) {
        expect(() => compile(source), name).toThrow();
        continue;
      }
      const ours = listFunctions(build(source, { optimizationLevel }), true);
      listFunctions(decode(upstream.stdout), true).forEach((theirs, index) => {
        if (theirs !== ours[index] && UNFOLDED.test(theirs + ours[index])) return;
        const normalize = theirs.includes("table.freeze") ? sortLines : String;
        expect(normalize(ours[index]), `${name}, function ${index}`).toBe(normalize(theirs));
        compared++;
      });
    }
    expect(compared).toBeGreaterThan(1000);
  });
});

// Upstream's own command loads only source, so this takes a program that runs a bytecode file.
describe.skipIf(!LUAU_BIN || !LUAU_RUN_BYTECODE)("on upstream's VM", () => {
  const folders = ["../programs", "../../examples"].map((path) => join(import.meta.dirname, path));

  test.each(LEVELS)("level %d prints what upstream prints", SLOW, (optimizationLevel) => {
    for (const [name, source] of folders.flatMap((folder) => [...scriptsIn(folder)])) {
      const theirs = runOnFile(LUAU_BIN, [`-O${optimizationLevel}`], source);
      const ours = runOnFile(LUAU_RUN_BYTECODE, [], compile(source, { optimizationLevel }));
      expect([ours.status, String(ours.stdout)], name).toEqual([
        theirs.status,
        String(theirs.stdout),
      ]);
    }
  });
});
