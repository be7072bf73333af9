import type { Outcome, ProgramResult } from "../report/results.ts";
import { checkOutput, expectedOutput } from "./checking.ts";
import type { Engine } from "./engines.ts";
import { measure, type Pace } from "./measure.ts";
import type { Program } from "./programs.ts";

export interface Settings {
  readonly pace: Pace;
  readonly timeoutMs: number;
  readonly checksOutput: boolean;
  /** For scratch files. */
  readonly folder: string;
  onOutcome?(engine: Engine, outcome: Outcome): void;
}

/** Times a program on each engine in turn. */
export async function compareEngines(
  program: Program,
  engines: readonly Engine[],
  { pace, timeoutMs, checksOutput, folder, onOutcome }: Settings,
): Promise<ProgramResult> {
  const outcomes: ProgramResult["outcomes"] = {};
  let reference = program.expected === undefined ? undefined : [program.expected];
  for (const engine of engines) {
    const command = engine.command(program, folder);
    if (!command) continue;
    const outputs: string[] = [];
    function check(output: string, index: number): void {
      if (!reference) outputs[index] = output;
      const expected = reference && expectedOutput(reference, index);
      if (checksOutput && expected !== undefined) checkOutput(output, expected, engine.isLuau);
    }
    const outcome = (outcomes[engine.id] = await measure({ command, pace, timeoutMs, check }));
    if (!("failure" in outcome)) reference ??= outputs;
    onOutcome?.(engine, outcome);
  }
  return { name: program.name, suite: program.suite, outcomes };
}
