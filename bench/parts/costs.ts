// What the runtime costs apart from any program's own time: to start, to compile, and in memory.

import { spawn } from "node:child_process";
import { readFileSync } from "node:fs";
import { createInterface } from "node:readline";
import { checkOutput } from "../harness/checking.ts";
import { inTurns, probe, runProcess } from "../harness/processes.ts";
import { coldPrograms } from "../harness/programs.ts";
import { ENVIRONMENT, Failure } from "../harness/session.ts";
import { write } from "../harness/staging.ts";
import { commandOf } from "../harness/whole-process.ts";
import type { Costs } from "../report/results.ts";
import { median } from "../report/statistics.ts";
import type { Findings, Plan } from "./part.ts";

const ROUNDS = {
  quick: { starts: 5, loops: 3, compilations: 1 },
  normal: { starts: 21, loops: 9, compilations: 3 },
  thorough: { starts: 51, loops: 21, compilations: 7 },
};
const COMPILED_PROJECT = "dungeon";
const RESIDENT_PROGRAM = "bench/programs/inventory.luau";
const IDLE_MS = 15_000;
/** The arena's two long-lived tables are used after the collection, so that they survive it. */
const HEAP_PROBE = "\ncollectgarbage() print(gcinfo(), #units, #fallen)";

export async function measureCosts(plan: Plan): Promise<Findings> {
  const { luau, otherBuild, timeoutMs, folder } = plan;
  const builds = otherBuild ? [".", otherBuild] : ["."];
  const rounds = ROUNDS[plan.pace];

  // These come first, and rest while the others are measured.
  console.log("resident memory");
  const residents = [];
  for (const build of builds) {
    residents.push([await startResident(build, "all"), await startResident(build, "off")] as const);
  }

  console.log("start-up");
  const greeting = write(folder, "hi.luau", 'print("hi")');
  const greetings = builds.map((build) => [...commandOf(build), greeting]);
  const commandMs = beyond(write(folder, "empty.cjs", ""), greetings, "hi\n", plan);
  const hosts = builds.map((build) => probe("one-line", build));
  const libraryMs = beyond(write(folder, "empty.mjs", ""), hosts, "", plan);

  console.log("the first compiled code");
  const firstCodeMs = sample(builds, rounds.loops, (build) =>
    Number(runProcess(probe("first-code", build), timeoutMs).output),
  ).map(median);

  console.log("the compiler's time");
  const compilers = sample(builds, rounds.compilations, (build) => compileProject(build, plan));

  const costs: Costs[] = [];
  for (const [index, build] of builds.entries()) {
    const [withJit, without] = residents[index]!;
    costs.push({
      commandMs: commandMs[index]!,
      libraryMs: libraryMs[index]!,
      firstCodeMs: firstCodeMs[index]!,
      compiler: {
        milliseconds: median(compilers[index]!.map(({ compileMs }) => compileMs)),
        compilations: median(compilers[index]!.map(({ compilations }) => compilations)),
      },
      resident: {
        peakBytes: withJit.peakBytes - without.peakBytes,
        idleBytes: (await withJit.idleBytes()) - (await without.idleBytes()),
        idleMs: IDLE_MS,
      },
      arenaHeap: {
        oursKilobytes: arenaKilobytes([...commandOf(build), "--jit", "all"], plan),
        upstreamKilobytes: luau ? arenaKilobytes([luau], plan) : undefined,
      },
    });
  }
  return { engines: [], programs: [], costs: costs[0], otherCosts: costs[1] };
}

/** What `measure` gave for each item in each round. */
function sample<Item, Value>(
  items: readonly Item[],
  rounds: number,
  measure: (item: Item) => Value,
): Value[][] {
  const values = items.map((): Value[] => []);
  for (const [index, item] of inTurns([...items.entries()], rounds)) {
    values[index]!.push(measure(item));
  }
  return values;
}

/** How much longer each command takes than Node does for the script `empty`. */
function beyond(
  empty: string,
  commands: readonly (readonly string[])[],
  expected: string,
  { pace, timeoutMs }: Plan,
): number[] {
  const node = [process.execPath, empty];
  const [nodeMs, ...times] = sample(
    [node, ...commands],
    ROUNDS[pace].starts,
    (command) => runProcess(command, timeoutMs, command === node ? "" : expected).milliseconds,
  ).map(median);
  return times.map((time) => time - nodeMs!);
}

/** On the spot, since with a worker the program would end before most of its code was made. */
function compileProject(
  build: string,
  { timeoutMs }: Plan,
): { compileMs: number; compilations: number } {
  const { path, expected } = coldPrograms().find(({ name }) => name === COMPILED_PROJECT)!;
  const command = [...commandOf(build), "--jit", "all", "--jit-sync", "--stats", path];
  return JSON.parse(runProcess(command, timeoutMs, expected).errors);
}

/** Resolves once the process has done its work and has begun to rest. */
async function startResident(
  build: string,
  mode: "all" | "off",
): Promise<{ peakBytes: number; idleBytes(): Promise<number> }> {
  const [command, ...words] = probe("memory", build, mode, RESIDENT_PROGRAM, String(IDLE_MS));
  const child = spawn(command!, words, { env: ENVIRONMENT, stdio: ["ignore", "pipe", "inherit"] });
  process.on("exit", () => child.kill());
  const lines = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  async function nextFigure(): Promise<number> {
    const { done, value } = await lines.next();
    if (done) throw new Failure("cannot run", "the process that measures memory gave no figure");
    return Number(value);
  }
  return { peakBytes: await nextFigure(), idleBytes: nextFigure };
}

function arenaKilobytes(command: readonly string[], { folder, timeoutMs }: Plan): number {
  const source = readFileSync("examples/arena.luau", "utf8") + HEAP_PROBE;
  const { output } = runProcess(
    [...command, "-O2", write(folder, "arena.luau", source)],
    timeoutMs,
  );
  const last = output.lastIndexOf("\n", output.length - 2) + 1;
  checkOutput(output.slice(0, last), readFileSync("test/programs/arena.expected", "utf8"), true);
  return Number.parseInt(output.slice(last));
}
