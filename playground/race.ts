// The bars, and the words above them.

import type { Difference, Lane, Summary } from "./progress.ts";
import { count } from "./words.ts";

/** Below this, a browser's coarse clock makes a ratio meaningless. */
const SHORTEST_COMPARED_MS = 2;
const CLOCK_STEP_MS = 0.1;
/** Times that differ by less than this share count as the same. */
const NOISE = 0.1;
const MAX_QUOTED_LENGTH = 60;

export class Race {
  readonly #root: HTMLElement;
  readonly #times = new Map<Lane, number>();

  constructor(root: HTMLElement) {
    this.#root = root;
  }

  reset(): void {
    this.#times.clear();
    this.#root.querySelector("#difference")!.textContent = "";
    this.say("Running…", "");
    this.#draw();
  }

  start(lane: Lane): void {
    if (lane !== "first") this.say("Timing…", "");
    this.#draw(lane);
  }

  record(lane: Lane, milliseconds: number): void {
    this.#times.set(lane, Math.max(milliseconds, CLOCK_STEP_MS));
    this.#draw();
  }

  finish({ stats, hasWaited, difference }: Summary): void {
    const interpreted = this.#times.get("interpreter")!;
    const ratio = interpreted / this.#times.get("warm")!;
    const { compiledFunctions, compileMs, deoptimizations, interpreted: leftOut } = stats;
    const work = [
      `${count(compiledFunctions, "function")} compiled in ${Math.round(compileMs)} ms`,
      count(deoptimizations, "deoptimisation"),
    ];
    const facts = [
      ...(compiledFunctions + leftOut.length > 0 ? work : ["No function or loop became hot"]),
      ...(leftOut.length > 0 ? [`${count(leftOut.length, "hot function")} not compiled`] : []),
      ...(hasWaited ? ["waiting is not timed"] : []),
      ...(difference ? [] : ["same output"]),
    ].join(" · ");
    if (difference) this.#root.querySelector("#difference")!.textContent = explain(difference);

    if (compiledFunctions === 0) this.say("Nothing was compiled", facts);
    else if (interpreted < SHORTEST_COMPARED_MS) this.say("Too quick to compare", facts);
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

function explain({ lane, line, shown, other, watchesCollector }: Difference): string {
  const quote = (text: string | undefined): string => {
    if (text === undefined) return "missing";
    return `“${text.length > MAX_QUOTED_LENGTH ? `${text.slice(0, MAX_QUOTED_LENGTH)}…` : text}”`;
  };
  const where = lane === "interpreter" ? "in the interpreter" : "in a warm run";
  const reason = watchesCollector
    ? "The reason may be gcinfo, collectgarbage or a weak table: they depend on the garbage, and compiled code makes less of it."
    : "All had the same random numbers and clock, so unless memory ran out, this is a fault of luau-jit.";
  return `The runs printed different text: line ${line} is ${quote(shown)} here, and ${quote(other)} ${where}. ${reason}`;
}
