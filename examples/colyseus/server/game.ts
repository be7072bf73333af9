// The Luau side of a room. Nothing here knows of Colyseus.

import {
  Luau,
  LuauTable,
  type LuauFunction,
  type LuauOptions,
  type LuauSnapshot,
  type Program,
  type ReloadResult,
} from "luau-jit";

/**
 * Steps, not `timeMs`: real time also passes while the process is held up, and would close a room that
 * has done no wrong. The arena's own tick takes about a twentieth of these.
 */
const LIMITS = { steps: 250_000, memoryBytes: 8e6 };
const HOOKS = ["start", "join", "leave", "steer", "step", "view"] as const;

type Hooks = Record<(typeof HOOKS)[number], LuauFunction>;
export type Steering = [moveX: number, moveY: number, aimX: number, aimY: number, firing: boolean];

/** A script that has been run once, for any number of games to start from. */
export interface Rules {
  readonly name: string;
  readonly source: Program;
  readonly snapshot: LuauSnapshot;
  /** What it has returned. */
  readonly exports: LuauTable;
}

/** Thrown on, a task's error fails the call that ran the task. */
function onTaskError(error: Error): never {
  throw error;
}

function hooksOf(exports: unknown, name = "the rules"): Hooks {
  const hooks = HOOKS.map((hook) => {
    const value = exports instanceof LuauTable && exports.get(hook);
    if (typeof value === "function") return [hook, value];
    throw new Error(`${name} must return a table with the function ${hook}`);
  });
  return Object.fromEntries(hooks);
}

export async function loadRules(
  source: Program,
  name: string,
  jit: LuauOptions["jit"] = "all",
): Promise<Rules> {
  const vm = await Luau.create({ jit, limits: LIMITS });
  try {
    const exports: LuauTable = vm.run(source, { name });
    hooksOf(exports, name);
    return { name, source, snapshot: vm.snapshot(), exports };
  } finally {
    vm.dispose();
  }
}

/** One VM. Each method throws if the script fails or passes a limit. */
export class Game {
  readonly vm: Luau;
  readonly #exports: LuauTable;
  #hooks: Hooks;

  static async fork({ snapshot, exports }: Rules, seed?: number): Promise<Game> {
    const vm = await Luau.create({ snapshot, seed, onTaskError });
    return new Game(vm, vm.inherit(exports));
  }

  /** Goes on from what `save` has given, in any process. */
  static restore(save: Uint8Array): { game: Game; notes: unknown } {
    const vm = Luau.createSync({ jit: "all", limits: LIMITS, onTaskError });
    try {
      const { exports, notes } = vm.restore<Record<"exports" | "notes", LuauTable>>(save);
      return { game: new Game(vm, exports), notes: JSON.parse(notes.get("json")) };
    } catch (error) {
      vm.dispose();
      throw error;
    }
  }

  private constructor(vm: Luau, exports: LuauTable) {
    this.vm = vm;
    this.#exports = exports;
    this.#hooks = hooksOf(exports);
  }

  /** The host's `notes` go along, so that one checksum covers all that a room needs. */
  save(notes: object): Uint8Array {
    const table = this.vm.createTable({ json: JSON.stringify(notes) });
    try {
      return this.vm.save({ handles: { exports: this.#exports, notes: table } });
    } finally {
      table.dispose();
    }
  }

  /** If this throws, the game goes on by the rules that it had. */
  reload({ name, source }: Rules): ReloadResult {
    const result = this.vm.reload(name, source);
    const hooks = hooksOf(this.#exports, name);
    for (const hook of Object.values(this.#hooks)) hook.dispose();
    this.#hooks = hooks;
    return result;
  }

  start(seed: number): void {
    this.#hooks.start(seed);
  }

  join(session: string, name: string): void {
    this.#hooks.join(session, name);
  }

  leave(session: string): void {
    this.#hooks.leave(session);
  }

  steer(session: string, steering: Steering): void {
    this.#hooks.steer(session, ...steering);
  }

  step(seconds: number): void {
    this.#hooks.step(seconds);
    this.vm.tick(seconds);
  }

  /** A copy of the bodies that players see. */
  view(): unknown {
    const bodies: unknown = this.#hooks.view();
    if (!(bodies instanceof LuauTable)) return bodies;
    // Left to JavaScript's collector, old views would count towards the room's memory.
    try {
      return bodies.toJS();
    } finally {
      bodies.dispose();
    }
  }
}
