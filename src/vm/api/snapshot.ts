import type { SavedMachine } from "../machine.ts";
import type { LuauSnapshot } from "./types.ts";

export class Snapshot implements LuauSnapshot {
  readonly #saved: SavedMachine;

  constructor(saved: SavedMachine) {
    this.#saved = saved;
  }

  static open(snapshot: unknown): SavedMachine {
    if (snapshot instanceof Snapshot) return snapshot.#saved;
    throw new TypeError("expected a snapshot from vm.snapshot()");
  }

  get byteLength(): number {
    return this.#saved.memory.bytes.length;
  }
}
