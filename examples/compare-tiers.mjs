// `npm start`: runs the arena's bytecode in the interpreter and then with the JIT.

import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";

const COMMAND = fileURLToPath(new URL("../dist/cli.js", import.meta.url));
const PROGRAM = fileURLToPath(new URL("arena.v14.luauc", import.meta.url));

function runArena(...flags) {
  const start = performance.now();
  const words = [COMMAND, "--stats", ...flags, PROGRAM];
  const { status, stdout, stderr } = spawnSync(process.execPath, words, { encoding: "utf8" });
  const ms = performance.now() - start;
  if (status !== 0) fail(stderr);
  return { output: stdout, ms, stats: JSON.parse(stderr) };
}

function fail(message) {
  console.error(message);
  process.exit(1);
}

const interpreted = runArena("--jit", "off");
console.log(`examples/arena.v14.luauc prints:\n\n${interpreted.output}`);
const compiled = runArena("--jit", "flagged", "--jit-sync");
if (compiled.output !== interpreted.output) fail(`But with the JIT it prints:\n${compiled.output}`);

const { compiledFunctions, deoptimizations, compileMs, interpreted: leftOut } = compiled.stats;
console.log(`With the JIT it prints the same.
  compiled functions: ${compiledFunctions}
  deoptimizations:    ${deoptimizations}`);
for (const { name, line, reason } of leftOut) {
  console.log(`  not compiled:       ${name} at line ${line} (${reason})`);
}
console.log(`
Each as a whole process:
  interpreter: ${interpreted.ms.toFixed(0)} ms
  JIT:         ${compiled.ms.toFixed(0)} ms, with loading binaryen and ${compileMs.toFixed(0)} ms of compiling`);
