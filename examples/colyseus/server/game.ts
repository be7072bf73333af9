// The Luau side of a room. Nothing here knows of Colyseus.

import {
  Luau,
  LuauTable,
  type LuauFunction,
  type LuauOptions,
  type LuauSnapshot,
  type Program,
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
  readonly snapshot: LuauSnapshot;
  readonly hooks: Hooks;
}

function makeHooks(make: (hook: keyof Hooks) => LuauFunction): Hooks {
  return Object.fromEntries(HOOKS.map((hook) => [hook, make(hook)])) as Hooks;
}

export async function loadRules(
  program: Program,
  name: string,
  jit: LuauOptions["jit"] = "all",
): Promise<Rules> {
  const vm = await Luau.create({ jit, limits: LIMITS });
  try {
    const exports: unknown = vm.run(program, { name });
    const hooks = makeHooks((hook) => {
      const value = exports instanceof LuauTable && exports.get(hook);
      if (typeof value === "function") return value;
      throw new Error(`${name} must return a table with the function ${hook}`);
    });
    return { snapshot: vm.snapshot(), hooks };
  } finally {
    vm.dispose();
  }
}

/** One VM. Each method throws if the script fails or passes a limit. */
export class Game {
  readonly vm: Luau;
  readonly #hooks: Hooks;

  static async fork(
    { snapshot, hooks }: Rules,
    options: Pick<LuauOptions, "seed" | "onTaskError"> = {},
  ): Promise<Game> {
    return new Game(await Luau.create({ snapshot, ...options }), hooks);
  }

  private constructor(vm: Luau, hooks: Hooks) {
    this.vm = vm;
    this.#hooks = makeHooks((hook) => vm.inherit(hooks[hook]));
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
