import { Bench } from "tinybench";
import type { Measurement, Outcome } from "../report/results.ts";
import { median } from "../report/statistics.ts";
import { Request } from "./protocol.ts";
import { Failure, Session, type Run } from "./session.ts";
import { WarmUp, type WarmUpLimits } from "./warm-up.ts";

export interface Pace extends WarmUpLimits {
  /** Runs are sampled for at least this long. */
  readonly samplingMs: number;
  /** And at least this often, unless that would take longer than `limitMs`. */
  readonly samples: number;
  /** How many processes give a first run. */
  readonly firstRuns: number;
}

export const PACES = {
  quick: {
    settleMs: 80,
    limitMs: 500,
    compilingLimitMs: 8000,
    samplingMs: 100,
    samples: 3,
    firstRuns: 1,
  },
  normal: {
    settleMs: 120,
    limitMs: 600,
    compilingLimitMs: 10_000,
    samplingMs: 200,
    samples: 5,
    firstRuns: 1,
  },
  thorough: {
    settleMs: 400,
    limitMs: 3000,
    compilingLimitMs: 30_000,
    samplingMs: 800,
    samples: 10,
    firstRuns: 3,
  },
} satisfies Record<string, Pace>;

export interface Trial {
  readonly command: readonly string[];
  readonly pace: Pace;
  readonly timeoutMs: number;
  /** Throws a `Failure` if run number `index` of a process printed the wrong thing. */
  check(output: string, index: number): void;
}

/** Keeps a program that reports next to no time from being sampled without end. */
const MAX_SAMPLES = 200;
/** Within so many further runs, one has to have no more than so many exits. */
const SETTLING_RUNS = 20;
const RARE_EXITS = 20;

/** Times one program on one engine. */
export async function measure(trial: Trial): Promise<Outcome> {
  try {
    const measurement = await withRuns(trial, (run, session) => sample(trial.pace, run, session));
    const firstRuns = [measurement.firstMs];
    while (firstRuns.length < trial.pace.firstRuns) {
      firstRuns.push((await withRuns(trial, (run) => run())).milliseconds);
    }
    return { ...measurement, firstMs: median(firstRuns) };
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    return { failure: error.kind, reason: error.message };
  }
}

/** Starts a process, and gives `use` a function that makes one checked run in it. */
async function withRuns<Result>(
  trial: Trial,
  use: (run: () => Promise<Run>, session: Session) => Promise<Result>,
): Promise<Result> {
  const session = new Session(trial.command, trial.timeoutMs);
  let count = 0;
  async function run(): Promise<Run> {
    const result = await session.run(count === 0 ? Request.firstRun : Request.nextRun);
    trial.check(result.output, count++);
    return result;
  }
  try {
    return await use(run, session);
  } finally {
    await session.close();
  }
}

async function sample(pace: Pace, run: () => Promise<Run>, session: Session): Promise<Measurement> {
  const first = await run();
  let last = first;
  let lastWallMs = first.milliseconds;
  const started = performance.now() - first.milliseconds;
  const warmUp = new WarmUp(pace);
  warmUp.record(first.milliseconds, first.milliseconds, first.isBusy);
  while (!warmUp.isOver) {
    const before = performance.now();
    last = await run();
    lastWallMs = performance.now() - before;
    warmUp.record(performance.now() - started, last.milliseconds, last.isBusy);
  }
  const warmUpMs = performance.now() - started;
  const exitsWhenWarm = exitsOf(last);

  const least = Math.max(1, Math.min(pace.samples, Math.floor(pace.limitMs / lastWallMs)));
  const iterations = Math.max(
    least,
    Math.min(MAX_SAMPLES, Math.ceil(pace.samplingMs / lastWallMs)),
  );
  const bench = new Bench({ warmup: false, time: 0, iterations, throws: true });
  // The engine's own clock leaves out the way there and back.
  const timed = async () => ({ overriddenDuration: (last = await run()).milliseconds });
  const [task] = await bench.add("run", timed, { async: true }).run();
  const { result } = task!;
  if (result.state !== "completed") throw new Error(`Sampling ended as "${result.state}".`);
  if (exitsOf(last) > exitsWhenWarm) await awaitSettling(run, exitsOf(last));
  return {
    steadyMs: result.latency.p50,
    marginPercent: result.latency.rme,
    samples: result.latency.samplesCount,
    firstMs: first.milliseconds,
    warmUpMs,
    isCutShort: !warmUp.isSteady,
    peakBytes: session.peakBytes(),
    jit: last.jit,
  };
}

function exitsOf({ jit }: Run): number {
  return jit?.deoptimizations ?? 0;
}

/**
 * For a program that still leaves its compiled code. A rare exit may go on for long before it is worth a
 * compilation, but one that is frequent has to stop.
 */
async function awaitSettling(run: () => Promise<Run>, exits: number): Promise<void> {
  let added = 0;
  for (let count = 0; count < SETTLING_RUNS; count++) {
    added = exitsOf(await run()) - exits;
    exits += added;
    if (added <= RARE_EXITS) return;
  }
  throw new Failure("never settles", `it still left compiled code ${added} times in a run`);
}
