// What the JIT keeps for a proto once it is hot.

import type { Address } from "../../bridge/core.ts";
import { callsInSharedRegisters, imageOf, ProtoFlag } from "../../decoder/index.ts";
import type { CompiledProto } from "../compile/profile.ts";
import type { Code } from "../link/code-cache.ts";
import type { LoadedProto } from "../registry.ts";
import { PREBUILT } from "../stored/prebuilt.ts";
import type { JitMode } from "./options.ts";

/** Each unit of a proto, however small a loop, copies and analyses all of it. */
const MAX_COMPILED_WORDS = 100_000;
const NONE: ReadonlySet<LoadedProto> = new Set();

function exclusionOf(loaded: LoadedProto, mode: JitMode): string | undefined {
  if (mode === "off") return "the JIT is off";
  const { proto, load, isMain } = loaded;
  const { mainFlags, mayCallInSharedRegister } = imageOf(load.chunk);
  if (proto.code.length > MAX_COMPILED_WORDS) return "too large";
  if (mayCallInSharedRegister && callsInSharedRegisters(proto).length > 0)
    return "it calls in a shared register";
  if (mode === "all" || PREBUILT.get(load.chunk)?.mode === "all") return undefined;
  const isFunctionNative = !isMain && proto.flags & ProtoFlag.NativeFunction;
  if (!(mainFlags & ProtoFlag.NativeModule) && !isFunctionNative) return "not flagged";
  return proto.flags & ProtoFlag.NativeCold ? "flagged cold" : undefined;
}

/** A function that has become hot, or one loop of it for on-stack replacement. */
export interface Unit {
  readonly owner: HotProto;
  readonly loopHeader: number | undefined;
  state: "waiting" | "compiling" | "installed" | "refused" | "released";
  /** What interpreting it has cost of late: see `policy.ts`. The highest goes first. */
  demand: number;
  /** The same, since it first got hot. */
  totalDemand: number;
  /** How many compilations have led to its latest code, in this VM or in others. */
  generation: number;
  /** The code that it has been given, the current one last. */
  readonly versions: Version[];
  /** Its place in the core's function table. */
  slot: number | undefined;
  /** Of a built program: its speculative code keeps failing. */
  hasGivenUp: boolean;
}

/** Code with the addresses of one heap. It is good for every copy of that heap, in any VM. */
export interface Placement {
  /** What its exits report. */
  readonly id: number;
  readonly code: Code;
  /** The unit's proto, and those that it may have inlined. */
  readonly protos: readonly LoadedProto[];
  /** Shared by the placements that one instance of the module serves. */
  readonly imports: Readonly<Record<string, Address>>;
}

/** Code that a unit has been given, and how it has fared. */
export interface Version {
  readonly unit: Unit;
  readonly placement: Placement;
  /** How often each guard has failed. */
  readonly failures: Map<number, number>;
  exitCount: number;
  /** Of a built program: the VM's steps at the last exit. */
  stepsAtExit: number;
}

/** A proto's deoptimisation history: `Speculation` bits, by pc. */
export interface History {
  /** The speculations that have failed, and are not to be made again. */
  readonly failures: Uint8Array;
  /** Those that have failed once, while new feedback elsewhere may have been the reason. */
  readonly suspects: Uint8Array;
}

/** A proto that has become hot, or has been offered for inlining in one that has. */
export class HotProto {
  readonly identity = {};
  readonly loaded: LoadedProto;
  /** What is compiled, and what its code is kept by. Only the loaded proto's own is stored or prebuilt. */
  readonly proto: CompiledProto;
  /** Why the mode leaves it to the interpreter, if it does. */
  readonly exclusion: string | undefined;
  /** Whether a built program has brought its code. */
  readonly isPrebuilt: boolean;
  /** The unit of the function, under `undefined`, and of each loop, under its header's pc. */
  readonly units = new Map<number | undefined, Unit>();
  /** Its call count when a loop of it was last reported hot. */
  callsAtLastReport = -1;
  /** Once it is hot: how many reports of its heat are still to go unanswered. */
  reportsToIgnore: number | undefined = undefined;
  /** Whether it has been given its stored code, and whether there is any. */
  hasAskedStore = false;
  hasStoredCode: boolean | undefined = undefined;
  /** The heat that it was given after the last report. */
  heat: number | undefined = undefined;
  #history: History | undefined;

  constructor(loaded: LoadedProto, mode: JitMode, variant: CompiledProto | undefined) {
    const outcomes = variant ? undefined : PREBUILT.get(loaded.load.chunk)?.outcomes;
    this.proto = variant ?? loaded.proto;
    if (variant) this.hasStoredCode = false;
    this.isPrebuilt = mode !== "off" && outcomes !== undefined && outcomes.has(loaded.index);
    this.exclusion = this.isPrebuilt ? undefined : exclusionOf(loaded, mode);
    this.loaded = loaded;
  }

  get isVariant(): boolean {
    return this.proto !== this.loaded.proto;
  }

  get history(): History {
    const { length } = this.loaded.proto.code;
    return (this.#history ??= {
      failures: new Uint8Array(length),
      suspects: new Uint8Array(length),
    });
  }

  unitFor(loopHeader: number | undefined): Unit {
    let unit = this.units.get(loopHeader);
    if (!unit) {
      unit = {
        owner: this,
        loopHeader,
        state: "waiting",
        demand: 0,
        totalDemand: 0,
        generation: 0,
        versions: [],
        slot: undefined,
        hasGivenUp: false,
      };
      this.units.set(loopHeader, unit);
    }
    return unit;
  }
}

/** The hot protos of one VM. */
export class HotProtos extends Map<LoadedProto, HotProto> {
  /** Those that a debugger keeps in the interpreter. */
  withheld: ReadonlySet<LoadedProto> = NONE;
  /** While a debugger may attach. */
  variantOf: ((loaded: LoadedProto) => CompiledProto) | undefined = undefined;
  readonly #mode: JitMode;

  constructor(mode: JitMode) {
    super();
    this.#mode = mode;
  }

  getOrAdd(loaded: LoadedProto): HotProto {
    if (!this.has(loaded))
      this.set(loaded, new HotProto(loaded, this.#mode, this.variantOf?.(loaded)));
    return this.get(loaded)!;
  }

  *units(): Iterable<Unit> {
    for (const { units } of this.values()) yield* units.values();
  }
}
