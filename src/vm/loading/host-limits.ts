// Source that the host passes in may be a stranger's. A VM's limits are meant for running, and may be far too tight
// for compiling an ordinary program, so each has a floor here.

import { LuauError } from "../error.ts";
import type { CallLimits, Program } from "../types.ts";
import { STEPS_PER_COMPILER_REPORT } from "./sources.ts";

const MIN_PROGRAM_BYTES = 4 * 2 ** 20;
const MIN_TIME_MS = 2000;
const MIN_STEPS = 20_000_000;

/** A program takes more room in the heap than its text does. @throws {LuauError} */
export function checkProgramSize({ length }: Program, file: string, memoryBytes: number): void {
  const limit = Math.max(memoryBytes, MIN_PROGRAM_BYTES);
  if (length <= limit) return;
  const message = `${file}: a program of ${length} bytes is too large for this VM, which takes ${limit}`;
  throw new LuauError("memory", message, { file });
}

/** An `onProgress` for one compilation. It throws a `LuauError`. */
export function compilingWithin(
  { timeMs = Infinity, steps = Infinity }: CallLimits,
  file: string,
): () => void {
  const [maxMs, maxSteps] = [Math.max(timeMs, MIN_TIME_MS), Math.max(steps, MIN_STEPS)];
  let startedAt: number | undefined;
  let taken = 0;
  const refuse = (limit: string): never => {
    throw new LuauError("timeout", `${file}: compiling exceeded its ${limit}`, { file });
  };
  return () => {
    if ((taken += STEPS_PER_COMPILER_REPORT) > maxSteps) refuse(`limit of ${maxSteps} steps`);
    if (maxMs === Infinity) return;
    const now = performance.now();
    if (now - (startedAt ??= now) > maxMs) refuse(`time limit of ${maxMs} ms`);
  };
}
