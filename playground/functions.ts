// What is known of each function of a script, from its bytecode, the VM's statistics and the JIT's modules.

import type { LuauStats } from "luau-jit";
import { CHUNK_NAME, HOT_THRESHOLD } from "./progress.ts";
import { asSentence, count } from "./words.ts";

const BYTECODE_HEADING = /^function \d+ (.+), line (\d+)$/gm;
const UNIT_COMMENT = /^;; (unit\d+): function (.+), line (\d+)(?:, .*)?, version (\d+)$/gm;
const FUNCTION_START = /^ \(func \$/m;
export const MAIN = "(main)";

interface Place {
  readonly name: string;
  readonly line: number;
  /** False for a function that `loadstring` has made, whose lines are not the editor's. */
  readonly isInSource: boolean;
}

/** Code for a function, for one loop of it or for its resumption. */
interface Unit {
  readonly loopLine: number | undefined;
  readonly isResumption: boolean;
  readonly version: number;
  readonly text: string;
}

export class ScriptFunction {
  readonly place: Place;
  /** How many functions have this name and this line. They cannot be told apart. */
  namesakes = 0;
  /** The newest first. */
  readonly units: Unit[] = [];
  /** Why it is interpreted although it is hot. */
  refusal: string | undefined;
  /** Whether the script has come to its end, so that what is not hot never will be. */
  hasRun = false;
  exits: LuauStats["deoptimized"][number][] = [];

  constructor(place: Place) {
    this.place = place;
  }

  get isCompiled(): boolean {
    return this.units.length > 0 && this.refusal === undefined;
  }

  /** What of it was compiled, or why nothing was. */
  get explanation(): string {
    const together = `The ${this.namesakes} functions on this line are shown as one.`;
    return [this.#state, ...(this.namesakes > 1 ? [together] : [])].join(" ");
  }

  get code(): string {
    const texts = this.units.map(
      (unit) => `;; ${this.place.name}: ${describe([unit])}, version ${unit.version}\n${unit.text}`,
    );
    return texts.join("\n");
  }

  get #state(): string {
    if (this.refusal !== undefined) return `It is hot, but: ${this.refusal}.`;
    if (this.units.length > 0) {
      const versions = Math.max(...this.units.map(({ version }) => version));
      return asSentence(describe(this.units) + (versions > 1 ? `, in ${versions} versions` : ""));
    }
    if (!this.hasRun) return "Not compiled so far.";
    return `Not hot: under ${count(HOT_THRESHOLD, "call")} and loop turns, unless inlined.`;
  }
}

export class ScriptFunctions {
  readonly #byPlace = new Map<string, ScriptFunction>();

  /** In the order of the source, with the top level first. */
  get all(): [key: string, ScriptFunction][] {
    const rank = ({ place }: ScriptFunction): number =>
      !place.isInSource ? Number.MAX_SAFE_INTEGER : place.name === MAIN ? -1 : place.line;
    return [...this.#byPlace].sort(([, a], [, b]) => rank(a) - rank(b));
  }

  readBytecode(listing: string): void {
    for (const [, name, line] of listing.matchAll(BYTECODE_HEADING))
      this.#at(name === "(unnamed)" ? "(anonymous)" : name!, Number(line), true).namesakes++;
  }

  readStats({ interpreted, deoptimized }: LuauStats, hasRun: boolean): void {
    for (const known of this.#byPlace.values()) {
      known.refusal = undefined;
      known.exits = [];
      known.hasRun = hasRun;
    }
    for (const { name, line, chunk, reason } of interpreted)
      this.#at(name, line, chunk === CHUNK_NAME).refusal = reason;
    for (const exit of deoptimized)
      this.#at(exit.name, exit.line, exit.chunk === CHUNK_NAME).exits.push(exit);
  }

  readModule(wat: string): void {
    const bodies = wat
      .replace(/\)\s*$/, "")
      .split(FUNCTION_START)
      .slice(1);
    for (const [, unit, name, line, version] of wat.matchAll(UNIT_COMMENT)) {
      const symbol = new RegExp(`\\(export "${unit}" \\(func \\$([^)]+)`).exec(wat)?.[1];
      // The compiler has refused it.
      if (symbol === undefined) continue;
      const own = bodies.filter((body) => body.startsWith(`${symbol} `));
      const parts = bodies.filter((body) => body.startsWith(`${symbol}.part`));
      const text = [...own, ...parts].map(standAlone).join("");
      const owner = this.#at(name!, Number(line), symbol.includes(`@${CHUNK_NAME}:`));
      const loopLine = Number(/\/loop:(\d+)/.exec(symbol)?.[1]) || undefined;
      const isResumption = symbol.includes("/resumed");
      owner.units.unshift({ loopLine, isResumption, version: Number(version), text });
    }
  }

  #at(name: string, line: number, isInSource: boolean): ScriptFunction {
    const key = `${name} ${line} ${isInSource}`;
    if (!this.#byPlace.has(key))
      this.#byPlace.set(key, new ScriptFunction({ name, line, isInSource }));
    return this.#byPlace.get(key)!;
  }
}

/** Which parts of a function these units are for. */
function describe(units: readonly Unit[]): string {
  const list = new Intl.ListFormat("en");
  const lines = [...new Set(units.flatMap(({ loopLine }) => loopLine ?? []))].sort((a, b) => a - b);
  const loops = lines.length === 1 ? "the loop at line" : "the loops at lines";
  const isWhole = ({ loopLine, isResumption }: Unit): boolean =>
    loopLine === undefined && !isResumption;
  return list.format([
    ...(units.some(isWhole) ? ["the whole function"] : []),
    ...(units.some(({ isResumption }) => isResumption) ? ["its resumption"] : []),
    ...(lines.length > 0 ? [`${loops} ${list.format(lines.map(String))}`] : []),
  ]);
}

/** Out of its module, and with its many locals on one line, so that the code is in sight. */
function standAlone(body: string): string {
  return `(func $${body.replace(/^ /gm, "").replace(/(?<=\(local [^)]*\))\n(?= \(local )/g, "")}`;
}
