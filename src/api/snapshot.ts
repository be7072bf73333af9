import type { SavedMachine } from "../vm/machine.ts";
import type { LuauOptions, LuauSnapshot } from "./types.ts";

/** What a fork takes from its original, so that none runs without limits by an oversight. */
export type HeritableOptions = Pick<
  LuauOptions,
  "jit" | "limits" | "optimizationLevel" | "debugLevel" | "debuggable" | "ownGlobals" | "timeZone"
>;

export class Snapshot implements LuauSnapshot {
  readonly #saved: SavedMachine;
  readonly #options: HeritableOptions;

  constructor(saved: SavedMachine, options: HeritableOptions) {
    this.#saved = saved;
    this.#options = options;
  }

  static open(snapshot: unknown): SavedMachine {
    return Snapshot.#checked(snapshot).#saved;
  }

  static optionsOf(snapshot: unknown): HeritableOptions {
    return Snapshot.#checked(snapshot).#options;
  }

  static #checked(snapshot: unknown): Snapshot {
    if (snapshot instanceof Snapshot) return snapshot;
    throw new TypeError(
      "expected a snapshot from vm.snapshot(), or for restore the bytes from vm.save()",
    );
  }

  get byteLength(): number {
    return this.#saved.memory.byteLength;
  }
}
