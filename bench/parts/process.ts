// Each program as a new process of our command and of upstream's.

import { worstInTurn } from "../harness/closer-look.ts";
import { findCommands, ProcessTrial, takesLong, type Command } from "../harness/whole-process.ts";
import { inShownOrder, ratios, type ProgramResult } from "../report/results.ts";
import { rounded } from "../report/statistics.ts";
import { SHORT_RUN_MS } from "../report/targets.ts";
import type { Findings, Plan } from "./part.ts";

/** `close` is for the programs that a target rests on alone, or nearly so. */
export const ROUNDS = {
  quick: { usual: 1, close: 3 },
  normal: { usual: 3, close: 7 },
  thorough: { usual: 9, close: 21 },
};

export function measureProcesses(plan: Plan): Findings {
  const { options, luau, otherBuild, timeoutMs, folder } = plan;
  if (!luau) console.log("For upstream's times, set LUAU_BIN to its `luau`.");
  const commands = findCommands(luau, otherBuild);
  const rounds = ROUNDS[plan.pace];
  const takesAll = options.thorough || options.words.length > 0;
  const trials: ProcessTrial[] = [];
  for (const [index, program] of plan.programs.entries()) {
    const heading = `[${index + 1}/${plan.programs.length}] ${program.name}`;
    if (!takesAll && luau && takesLong(program, [luau], folder)) {
      console.log(`${heading} takes upstream over ${SHORT_RUN_MS.most} ms, and is left out`);
      continue;
    }
    const settings = { timeoutMs, checksOutput: options.check, folder };
    const trial = new ProcessTrial(program, commands, settings);
    trial.runUntil(program.suite === "cold" ? rounds.close : rounds.usual);
    showProgress(heading, trial.result, commands);
    trials.push(trial);
  }
  if (trials.length === 0) return undefined;

  for (const worst of worstInTurn(trials, costOfJit)) {
    if (worst.rounds >= rounds.close) break;
    worst.runUntil(rounds.close);
    showProgress(`${worst.result.name}, again`, worst.result, commands);
  }
  return { engines: inShownOrder(commands), programs: trials.map(({ result }) => result) };
}

function costOfJit({ result }: ProcessTrial): number | undefined {
  return ratios([result], "jit", "interpreter", "wholeMs")[0]?.ratio;
}

export function showProgress(
  heading: string,
  { outcomes }: ProgramResult,
  commands: readonly Command[],
): void {
  const times = commands.map(({ id, label }) => {
    const outcome = outcomes[id]!;
    return "failure" in outcome
      ? `${label} ${outcome.failure}: ${outcome.reason}`
      : `${label} ${rounded(outcome.wholeMs!)} ms`;
  });
  console.log(`${heading}\n    ${times.join(", ")}`);
}
