// The worker that runs scripts, so that the page stays alive and can end any of them.

import { disassemble } from "luau-jit";
import { CHUNK_NAME, type Difference, type Lane, type Progress } from "../progress.ts";
import { RecordingClock } from "./clock.ts";
import { Script } from "./script.ts";
import { describeFailure, Transcript } from "./transcript.ts";

/** The browser optimises wasm that has run for a while, so each tier gets several runs. */
const MAX_RUNS = 4;
/** A tier that has used this much time gets no further run. */
const ENOUGH_MS = 1000;
const STATS_EVERY_MS = 250;
const MAX_SEED = 2 ** 31;
const SIGNS_OF_COLLECTOR = /gcinfo|collectgarbage|__mode/;

const tell = (progress: Progress): void => postMessage(progress);

addEventListener("message", async ({ data: source }: MessageEvent<string>) => {
  try {
    tell({ kind: "bytecode", text: disassemble(source, { name: CHUNK_NAME }) });
    tell(await new Trial(source).run());
  } catch (error) {
    tell({ kind: "error", ...describeFailure(error) });
    tell({ kind: "failed" });
  }
});

/**
 * All the runs of one script. The one that the page shows has the JIT, so that there is code to look at
 * even if it fails or never ends. The others repeat it, with its random numbers and its clock.
 */
class Trial {
  readonly #source: string;
  readonly #seed = Math.floor(Math.random() * MAX_SEED);
  readonly #clock = new RecordingClock();
  readonly #shown = new Transcript(tell);
  #difference: Difference | undefined;

  constructor(source: string) {
    this.#source = source;
  }

  /** Gives the last that the page is to hear. */
  async run(): Promise<Progress> {
    const { stats, hasWaited } = await this.#withScript("all", async (script) => {
      await this.#show(script);
      if (!this.#shown.hasErrors) await this.#repeat("warm", script);
      return { stats: script.vm.stats(), hasWaited: script.hasWaited };
    });
    tell({ kind: "stats", stats, hasRun: true });
    if (this.#shown.hasErrors) return { kind: "failed" };
    await this.#withScript("off", (script) => this.#repeat("interpreter", script));
    return { kind: "finished", stats, hasWaited, difference: this.#difference };
  }

  async #withScript<Result>(
    jit: "all" | "off",
    use: (script: Script) => Promise<Result>,
  ): Promise<Result> {
    const onWasm = (text: string): void => tell({ kind: "wasm", text });
    const script = new Script(this.#source, { jit, seed: this.#seed, onWasm });
    return use(script).finally(() => script.vm.dispose());
  }

  async #show(script: Script): Promise<void> {
    tell({ kind: "started", lane: "first" });
    const tellStats = (hasRun: boolean): void =>
      tell({ kind: "stats", stats: script.vm.stats(), hasRun });
    const timer = setInterval(() => tellStats(false), STATS_EVERY_MS);
    const milliseconds = await script
      .run(this.#clock, this.#shown)
      .finally(() => clearInterval(timer));
    if (!this.#shown.hasErrors) tell({ kind: "timed", lane: "first", milliseconds });
    await script.vm.whenCompiled();
    tellStats(true);
  }

  /** Reports the best of the runs. */
  async #repeat(lane: Lane, script: Script): Promise<void> {
    tell({ kind: "started", lane });
    let best = Infinity;
    for (let count = 0, spent = 0; count < MAX_RUNS && spent < ENOUGH_MS; count++) {
      const transcript = new Transcript();
      const milliseconds = await script.run(this.#clock.replay(), transcript);
      spent += milliseconds;
      best = Math.min(best, milliseconds);
      this.#difference ??= this.#compare(lane, transcript);
      await script.vm.whenCompiled();
    }
    tell({ kind: "timed", lane, milliseconds: best });
  }

  #compare(lane: Lane, { text }: Transcript): Difference | undefined {
    if (text === this.#shown.text) return undefined;
    const linesOf = (all: string): string[] => all.split("\n").slice(0, -1);
    const [shown, other] = [linesOf(this.#shown.text), linesOf(text)];
    let index = 0;
    while (shown[index] === other[index]) index++;
    const watchesCollector = SIGNS_OF_COLLECTOR.test(this.#source);
    return { lane, line: index + 1, shown: shown[index], other: other[index], watchesCollector };
  }
}
