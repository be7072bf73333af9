// `npm start`: runs the arena's bytecode in the interpreter and then with the JIT.

import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";

const COMMAND = fileURLToPath(new URL("../dist/cli.cjs", import.meta.url));
const PROGRAM = fileURLToPath(new URL("arena.v14.luauc", import.meta.url));

function run(program, ...flags) {
  const start = performance.now();
  const words = [COMMAND, "--stats", ...flags, program];
  const { status, stdout, stderr } = spawnSync(process.execPath, words, {
    encoding: "utf8",
    input: "",
  });
  const ms = performance.now() - start;
  if (status !== 0) fail(stderr);
  return { output: stdout, ms, stats: JSON.parse(stderr) };
}

/** The same flags on an empty script give the time to start. */
function runArena(...flags) {
  const startMs = run("-", ...flags).ms;
  const result = run(PROGRAM, ...flags);
  return { ...result, startMs, runMs: result.ms - startMs - result.stats.compileMs };
}

function fail(message) {
  console.error(message);
  process.exit(1);
}

const interpreted = runArena("--jit", "off");
console.log(`examples/arena.v14.luauc prints:\n\n${interpreted.output}`);
const compiled = runArena("--jit", "flagged", "--jit-sync");
if (compiled.output !== interpreted.output) fail(`But with the JIT it prints:\n${compiled.output}`);

const { stats } = compiled;
const ms = (time) => `${time.toFixed(0).padStart(5)} ms`;
console.log("With the JIT it prints the same, and compiles:\n");
for (const { name, line } of stats.compiled) console.log(`  ${name}, line ${line}`);
for (const { name, line, reason } of stats.interpreted)
  console.log(`  not ${name}, line ${line}: ${reason}`);
console.log(`
               running  starting compiling
interpreter   ${ms(interpreted.runMs)}  ${ms(interpreted.startMs)}
JIT           ${ms(compiled.runMs)}  ${ms(compiled.startMs)}  ${ms(stats.compileMs)}

Here the JIT loads binaryen and compiles on the spot, so that all of this short run can use it.
By default a worker does both while the script runs.`);
