// Code that an earlier process has made: whole processes with a cache, and built programs.

import { existsSync, readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { probe, runProcess } from "../harness/processes.ts";
import type { Program } from "../harness/programs.ts";
import { findCommands, ProcessTrial, takesLong, type Command } from "../harness/whole-process.ts";
import { inShownOrder, type BuiltTimes } from "../report/results.ts";
import { median } from "../report/statistics.ts";
import type { Findings, Plan } from "./part.ts";
import { ROUNDS, showProgress } from "./process.ts";

/** The first leaves bytecode, the second orders, and the others what that code then turns out to need. */
const FILLING_RUNS = 4;
const POLL_MS = 20;

export function measureStored(plan: Plan): Findings {
  const { options, luau, timeoutMs, folder } = plan;
  const usual = findCommands(luau);
  const [codegen, jit] = ["codegen", "jit"].map((id) => usual.find((command) => command.id === id));
  const commands = [...(codegen ? [codegen] : []), jit!, ...withCaches(jit!, plan)];
  const rounds = ROUNDS[plan.pace];
  const takesAll = options.thorough || options.words.length > 0;
  const programs = [];
  for (const [index, program] of plan.programs.entries()) {
    const isLong = codegen && takesLong(program, codegen.words, folder);
    if (isLong && !takesAll && program.suite !== "large") continue;
    // Beside so long a run, filling the cache costs too little to measure.
    const taking = commands.filter(({ id }) => !isLong || id === "codegen" || id === "cached");
    const trial = new ProcessTrial(program, taking, {
      timeoutMs,
      checksOutput: options.check,
      folder,
    });
    trial.runUntil(program.suite === "cold" ? rounds.close : rounds.usual);
    showProgress(`[${index + 1}/${plan.programs.length}] ${program.name}`, trial.result, taking);
    programs.push(trial.result);
  }

  console.log("the first stored code, and built programs");
  const ownPrograms = plan.programs.filter(({ suite }) => suite === "game" || suite === "numeric");
  const stored = {
    firstCodeMs: timeToStoredCode(plan, rounds.close),
    built: ownPrograms.map((program) => timeBuilt(program, plan)),
  };
  return { engines: inShownOrder(commands), programs, stored };
}

function withCaches({ words }: Command, { folder, timeoutMs }: Plan): Command[] {
  const [empty, filled] = [join(folder, "empty-cache"), join(folder, "filled-cache")];
  function fill(files: readonly string[]): void {
    rmSync(filled, { recursive: true, force: true });
    for (let run = 0; run < FILLING_RUNS; run++) {
      runProcess([...words, ...files], timeoutMs, undefined, filled);
      awaitFiller(filled);
    }
  }
  return [
    {
      id: "filling",
      label: "with an empty cache",
      words,
      cache: {
        folder: empty,
        afterRun: () => (awaitFiller(empty), rmSync(empty, { recursive: true, force: true })),
      },
    },
    {
      id: "cached",
      label: "with a filled cache",
      words,
      cache: { folder: filled, prepare: fill, afterRun: () => awaitFiller(filled) },
    },
  ];
}

/** It would take a core from the next process that is timed. */
function awaitFiller(cache: string): void {
  const pause = new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT));
  while (existsSync(cache) && readdirSync(cache).some((name) => name.endsWith(".filling")))
    Atomics.wait(pause, 0, 0, POLL_MS);
}

function timeToStoredCode({ folder, timeoutMs }: Plan, rounds: number): number {
  const command = probe("stored-code", ".", join(folder, "probe-cache"));
  const runs = Array.from({ length: 1 + rounds }, (): [number, boolean] =>
    JSON.parse(runProcess(command, timeoutMs).output),
  );
  return median(
    runs.slice(1).map(([milliseconds, isStored]) => (isStored ? milliseconds : Infinity)),
  );
}

function timeBuilt({ name, path }: Program, { timeoutMs }: Plan): BuiltTimes {
  const { output } = runProcess(probe("built-warm", ".", path), timeoutMs);
  const [jitMs, builtMs, genericMs, interpreterMs] = JSON.parse(output);
  return { name, jitMs, builtMs, genericMs, interpreterMs };
}
