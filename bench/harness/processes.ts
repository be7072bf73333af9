// Times processes from the outside, from their start to their end.

import { spawnSync } from "node:child_process";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { checkOutput } from "./checking.ts";
import { ENVIRONMENT, Failure, MAX_REASON_LENGTH } from "./session.ts";

export interface Ended {
  readonly milliseconds: number;
  readonly output: string;
  readonly errors: string;
}

/** @throws {Failure} unless the process succeeds in time, and prints `expected` if that is given. */
export function runProcess(
  [command, ...words]: readonly string[],
  timeoutMs: number,
  expected?: string,
  cache = ENVIRONMENT.LUAU_JIT_CACHE,
): Ended {
  const started = performance.now();
  const { error, status, signal, stdout, stderr } = spawnSync(command!, words, {
    env: { ...ENVIRONMENT, LUAU_JIT_CACHE: cache },
    encoding: "utf8",
    stdio: ["ignore", "pipe", "pipe"],
    maxBuffer: Infinity,
    timeout: Math.ceil(timeoutMs),
    killSignal: "SIGKILL",
  });
  const milliseconds = performance.now() - started;
  if ((error as NodeJS.ErrnoException | undefined)?.code === "ETIMEDOUT")
    throw new Failure("timed out", `a run took over ${timeoutMs / 1000} s`);
  if (error || status !== 0) {
    const reason =
      error?.message || stderr.trim().split("\n")[0] || `ended with ${signal ?? status}`;
    throw new Failure("cannot run", reason.slice(0, MAX_REASON_LENGTH));
  }
  if (expected !== undefined) checkOutput(stdout, expected, true);
  return { milliseconds, output: stdout, errors: stderr };
}

/** The command for one of `bench/probes`, on the library of a built checkout. */
export function probe(name: string, build: string, ...words: string[]): string[] {
  const library = pathToFileURL(resolve(build, "dist/index.js")).href;
  return [process.execPath, `bench/probes/${name}.mjs`, library, ...words];
}

/**
 * Each item once a round, so that a busy moment slows them all. Every round starts one item further
 * on, so that none is always the one to follow a heavy process.
 */
export function* inTurns<Item>(items: readonly Item[], rounds: number): Generator<Item> {
  for (let round = 0; round < rounds; round++) {
    for (let turn = 0; turn < items.length; turn++) yield items[(round + turn) % items.length]!;
  }
}
