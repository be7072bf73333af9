// The names under which the host has given a VM its functions and instances. A save has those in their place.
// A name keeps nothing alive until a save or a restore has used it.

import type { Machine } from "../machine.ts";
import { RewindableMap } from "../rewinding.ts";
import { pathOf, type Part } from "../values/paths.ts";

/** Stands in a name for any table but the globals. No other VM has that table, so such a name may be ambiguous. */
export const ANY_TABLE = "<table>";
const MODULE = "require(";

export function moduleName(key: string): string {
  return `${MODULE}${JSON.stringify(key)})`;
}

export function isInModule(name: string): boolean {
  return name.startsWith(MODULE);
}

/** Of each value, its names, with when it was last given each. */
type Namings = WeakMap<object, Map<string, number>>;

/** Puts all givings in order, also those of VMs that share their names since one is a fork of the other. */
let givingCount = 0;

export class HostNames {
  /** Those that the host has last set to something with a function or an instance in it. */
  readonly globals = new RewindableMap<string, true>();
  /** What the host has registered, by key. */
  readonly modules = new RewindableMap<string, unknown>();
  readonly #machine: Machine;
  #namings: Namings = new WeakMap();
  /** An earlier save may need them again, after scripts have let go of them. */
  readonly #used = new Map<string, object>();
  /** The name of the value that is being passed in. */
  #root: string | undefined = undefined;

  constructor(machine: Machine) {
    this.#machine = machine;
    machine.track(this.globals);
    machine.track(this.modules);
    machine.track({
      save: () => this.#namings,
      restore: (namings: Namings) => void (this.#namings = namings),
    });
  }

  /** `push` passes the value that the host is giving under the name `root`. Gives whether that has named anything. */
  give(root: string, push: () => void): boolean {
    // A getter of the value may use the VM.
    const [outer, count] = [this.#root, givingCount];
    this.#root = root;
    try {
      push();
      return givingCount !== count;
    } finally {
      this.#root = outer;
    }
  }

  /** For each function and instance that is passed in, with its place in the whole value. */
  meet(value: object, parent: Part | undefined, key: unknown): void {
    const root = this.#root;
    if (root === undefined) return;
    let names = this.#namings.get(value);
    if (root.startsWith(ANY_TABLE) && (names || typeof value !== "function")) return;
    if (!names) this.#namings.set(value, (names = new Map()));
    names.set(parent ? pathOf({ parent, key }, root) : root, ++givingCount);
  }

  noteUse(name: string, value: object): void {
    this.#used.set(name, value);
  }

  /** In the order in which it was given them. It keeps a name that has since gone to another. */
  namesOf(value: object): string[] {
    return [...(this.#namings.get(value)?.keys() ?? [])];
  }

  /** By name, the value that was last given it. */
  bearers(): Map<string, object> {
    const namings = this.#namings;
    const bearers = new Map<string, object>();
    for (const value of [...this.#machine.hostObjects.originals, ...this.#used.values()]) {
      namings.get(value)?.forEach((count, name) => {
        const other = bearers.get(name);
        if (!other || namings.get(other)!.get(name)! < count) bearers.set(name, value);
      });
    }
    return bearers;
  }
}
