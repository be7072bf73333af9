// The bars, and the words above them.

import type { Lane, Stats } from "./runner.ts";

/** Below this, a browser's coarse clock makes a ratio meaningless. */
const SHORTEST_COMPARED_MS = 2;
const CLOCK_STEP_MS = 0.1;
/** Times that differ by less than this share count as the same. */
const NOISE = 0.1;

export class Race {
  readonly #root: HTMLElement;
  readonly #times = new Map<Lane, number>();

  constructor(root: HTMLElement) {
    this.#root = root;
  }

  reset(): void {
    this.#times.clear();
    this.say("Running…", "");
    this.#draw();
  }

  start(lane: Lane): void {
    this.#draw(lane);
  }

  record(lane: Lane, milliseconds: number): void {
    this.#times.set(lane, Math.max(milliseconds, CLOCK_STEP_MS));
    this.#draw();
  }

  /** `agrees` is whether every run printed the same. */
  finish(stats: Stats, agrees: boolean): void {
    const interpreted = this.#times.get("interpreter")!;
    const ratio = interpreted / this.#times.get("warm")!;
    const leftOut = stats.interpreted.map(({ name, reason }) => `${name} (${reason})`).join(", ");
    const facts = [
      `${count(stats.compiledFunctions, "function")} compiled in ${Math.round(stats.compileMs)} ms`,
      count(stats.deoptimizations, "deoptimization"),
      agrees ? "same output" : "the runs printed different text",
      ...(leftOut ? [`left to the interpreter: ${leftOut}`] : []),
    ].join(" · ");

    if (stats.compiledFunctions === 0) {
      this.say("Nothing was compiled", leftOut ? facts : "No function or loop became hot.");
    } else if (interpreted < SHORTEST_COMPARED_MS) this.say("Too quick to compare", facts);
    else if (Math.abs(ratio - 1) < NOISE) this.say("About as fast with the JIT", facts);
    else if (ratio > 1) this.say(`${ratio.toFixed(1)}× as fast with the JIT`, facts);
    else this.say(`${(1 / ratio).toFixed(1)}× as slow with the JIT`, facts);
  }

  say(verdict: string, facts: string): void {
    this.#root.querySelector("#verdict")!.textContent = verdict;
    this.#root.querySelector("#facts")!.textContent = facts;
    this.#draw();
  }

  #draw(running?: Lane): void {
    const longest = Math.max(...this.#times.values());
    for (const row of this.#root.querySelectorAll<HTMLElement>("[data-lane]")) {
      const time = this.#times.get(row.dataset.lane as Lane);
      row.classList.toggle("running", row.dataset.lane === running);
      row.style.setProperty("--share", String(time === undefined ? 0 : time / longest));
      row.querySelector(".time")!.textContent =
        time === undefined ? "" : `${time.toFixed(time < 100 ? 1 : 0)} ms`;
    }
  }
}

function count(amount: number, noun: string): string {
  return `${amount} ${noun}${amount === 1 ? "" : "s"}`;
}
