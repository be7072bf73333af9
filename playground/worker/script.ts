import {
  Luau,
  LuauError,
  type LuauFunction,
  type LuauOptions,
  type LuauSnapshot,
  type LuauThread,
} from "luau-jit";
import { CHUNK_NAME, HOT_THRESHOLD } from "../progress.ts";
import type { Clock } from "./clock.ts";
import type { Transcript } from "./transcript.ts";

const LIMITS = { memoryBytes: 512 * 2 ** 20 };
/** So that a loop around `task.wait()` does not keep a core busy. */
const MIN_PAUSE_MS = 1;
/** `setTimeout` takes a very long time for none. */
const MAX_PAUSE_MS = 1000;
/**
 * The script is a task, as under the command. But it is spawned by an asynchronous call, since only that
 * lets compiled code arrive while it runs.
 */
const LAUNCHER = "return task.spawn(...)";

interface Run {
  readonly clock: Clock;
  readonly transcript: Transcript;
}

/** A script in a VM. Each run starts from the same state, and inherits nothing but compiled code. */
export class Script {
  readonly vm: Luau;
  /** Whether a run has had to wait for its tasks. */
  hasWaited = false;
  readonly #main: LuauFunction;
  readonly #launch: LuauFunction<[LuauFunction], LuauThread>;
  readonly #beginning: LuauSnapshot;
  #run!: Run;

  constructor(source: string, options: Pick<LuauOptions, "jit" | "seed" | "onWasm">) {
    const print = (text: string): void => this.#run.transcript.add(text);
    this.vm = Luau.createSync({
      ...options,
      limits: LIMITS,
      jitThreshold: HOT_THRESHOLD,
      realTime: true,
      print,
      warn: print,
      clock: () => this.#run.clock.now(),
      onTaskError: (error) => this.#run.transcript.addError(error),
    });
    this.#main = this.vm.load(source, { name: CHUNK_NAME });
    this.#launch = this.vm.load(LAUNCHER, { name: "playground" });
    this.#beginning = this.vm.snapshot();
  }

  /** Runs it until no task is left. Gives the milliseconds that took, without those spent waiting. */
  async run(clock: Clock, transcript: Transcript): Promise<number> {
    this.#run = { clock, transcript };
    this.vm.restore(this.#beginning);
    const start = performance.now();
    let waitedMs = 0;
    try {
      const thread = await this.#launch.async(this.#main);
      waitedMs = await this.#runTasks(clock);
      checkEnded(thread);
    } catch (error) {
      if (!(error instanceof LuauError)) throw error;
      transcript.addError(error);
    }
    return performance.now() - start - waitedMs;
  }

  /** Gives the milliseconds that it has waited. */
  async #runTasks(clock: Clock): Promise<number> {
    const { vm } = this;
    let waitedMs = 0;
    for (;;) {
      vm.tick(0);
      const seconds = vm.timeToNextTask();
      if (seconds === Infinity) return waitedMs;
      if (!clock.isLive) continue;
      const start = performance.now();
      const pause = Math.min(Math.max(Math.ceil(seconds * 1000), MIN_PAUSE_MS), MAX_PAUSE_MS);
      await new Promise((resolve) => setTimeout(resolve, pause));
      waitedMs += performance.now() - start;
      this.hasWaited = true;
    }
  }
}

/** For when no task is left that could make the script go on. The words are the command's. */
function checkEnded({ status, traceback }: LuauThread): void {
  if (status === "suspended")
    throw new LuauError("runtime", "thread yielded unexpectedly", { traceback });
  if (status === "waiting")
    throw new LuauError("runtime", "thread would wait for ever", { traceback });
}
