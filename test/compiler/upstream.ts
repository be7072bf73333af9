// Runs upstream's programs, for the checks that LUAU_BIN and LUAU_RUN_BYTECODE turn on.

import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";

export const { LUAU_BIN, LUAU_SRC, LUAU_RUN_BYTECODE } = process.env;

/** Without these upstream writes version 9, as we do. */
const LATER_VERSIONS = [
  "LuauEmitCallFeedback",
  "LuauBytecodeCostModel",
  "LuauCompileEmitVectorDouble",
  "LuauCompileFastpcall",
];

export function runOnFile(program, flags, contents) {
  const cwd = mkdtempSync(join(tmpdir(), "luau-jit-"));
  try {
    writeFileSync(join(cwd, "script.luau"), contents);
    const result = spawnSync(program, [...flags, "./script.luau"], { cwd, maxBuffer: Infinity });
    if (result.error) throw result.error;
    return result;
  } finally {
    rmSync(cwd, { recursive: true });
  }
}

export function compileUpstream(source, options = {}) {
  const { optimizationLevel = 1, debugLevel = 1 } = options;
  const flags = [
    "--binary",
    "-t1",
    `-O${optimizationLevel}`,
    `-g${debugLevel}`,
    `--fflags=${LATER_VERSIONS.map((flag) => `${flag}=false`)}`,
  ];
  return runOnFile(join(dirname(LUAU_BIN), "luau-compile"), flags, source);
}
