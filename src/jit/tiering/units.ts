// What the host keeps for each loaded proto.

import type { Address } from "../../bridge/core.ts";
import {
  callsInSharedRegisters,
  ProtoFlag,
  readInstructions,
  type Chunk,
  type Instruction,
  type Proto,
} from "../../decoder/index.ts";
import type { Version } from "./deoptimization.ts";

export type JitMode = "off" | "flagged" | "all";

/** Each unit of a proto, however small a loop, copies and analyses all of it. */
const MAX_COMPILED_WORDS = 100_000;

/** A chunk as it was put in a heap. */
export interface Load {
  readonly chunk: Chunk;
  /** The address of each of its protos, some of which may have been collected since. */
  readonly protos: readonly Address[];
}

/** The protos that a heap has. */
export type SavedRecords = readonly (readonly [load: Load, index: number])[];

/** VMs that share a chunk share these too. */
const instructionLists = new WeakMap<Proto, Instruction[]>();

export class ProtoRecord {
  readonly load: Load;
  /** Among the chunk's protos. */
  readonly index: number;
  readonly address: Address;
  readonly chunk: Chunk;
  readonly proto: Proto;
  /** The unit of the function, under `undefined`, and of each loop, under its header's pc. */
  readonly units = new Map<number | undefined, Unit>();
  /** Its call count when a loop of it was last reported hot. */
  callsAtLastReport = -1;
  /** Once it is hot: how many reports of its heat are still to go unanswered. */
  reportsToIgnore: number | undefined = undefined;
  #failures: Uint8Array | undefined;
  #suspects: Uint8Array | undefined;

  constructor(load: Load, index: number) {
    this.load = load;
    this.index = index;
    this.address = load.protos[index]!;
    this.chunk = load.chunk;
    this.proto = load.chunk.protos[index]!;
  }

  get name(): string {
    const { name } = this.proto;
    if (name !== undefined) return new TextDecoder().decode(this.chunk.strings[name]);
    return this.#isMain ? "(main)" : "(anonymous)";
  }

  get instructions(): readonly Instruction[] {
    const { proto } = this;
    if (!instructionLists.has(proto)) instructionLists.set(proto, readInstructions(proto.code));
    return instructionLists.get(proto)!;
  }

  /** The `Speculation`es that have failed, by pc. */
  get failures(): Uint8Array {
    return (this.#failures ??= new Uint8Array(this.proto.code.length));
  }

  /** The guesses that have failed once while there was something else to blame. */
  get suspects(): Uint8Array {
    return (this.#suspects ??= new Uint8Array(this.proto.code.length));
  }

  unitFor(loopHeader: number | undefined): Unit {
    let unit = this.units.get(loopHeader);
    if (!unit) {
      unit = {
        record: this,
        loopHeader,
        state: "waiting",
        demand: 0,
        generation: 0,
        versions: [],
        slot: undefined,
      };
      this.units.set(loopHeader, unit);
    }
    return unit;
  }

  /** Why the mode leaves this proto to the interpreter, if it does. */
  exclusion(mode: JitMode): string | undefined {
    if (mode === "off") return "the JIT is off";
    if (this.proto.code.length > MAX_COMPILED_WORDS) return "too large";
    if (callsInSharedRegisters(this.proto).length > 0) return "it calls in a shared register";
    if (mode === "all") return undefined;
    const isModuleNative = this.chunk.protos[this.chunk.main]!.flags & ProtoFlag.NativeModule;
    const isFunctionNative = !this.#isMain && this.proto.flags & ProtoFlag.NativeFunction;
    if (!isModuleNative && !isFunctionNative) return "not flagged";
    return this.proto.flags & ProtoFlag.NativeCold ? "flagged cold" : undefined;
  }

  get #isMain(): boolean {
    return this.proto === this.chunk.protos[this.chunk.main];
  }
}

/** A function, or one loop of it, that has become hot. */
export interface Unit {
  readonly record: ProtoRecord;
  readonly loopHeader: number | undefined;
  state: "waiting" | "compiling" | "installed" | "refused" | "released";
  /** How often it has been asked for while waiting; the most wanted goes first. */
  demand: number;
  /** How many compilations have led to its latest code, in this VM or in others. */
  generation: number;
  /** The code that it has been given, the current one last. */
  readonly versions: Version[];
  /** Its place in the core's function table. */
  slot: number | undefined;
}

/** The records of one VM's protos, by address. */
export class Records {
  #byAddress = new Map<Address, ProtoRecord>();

  get(address: Address): ProtoRecord | undefined {
    return this.#byAddress.get(address);
  }

  values(): Iterable<ProtoRecord> {
    return this.#byAddress.values();
  }

  /** Undefined once the proto has been collected. */
  in(load: Load, index: number): ProtoRecord | undefined {
    const record = this.get(load.protos[index]!);
    return record?.load === load ? record : undefined;
  }

  /** The newest load of the chunk, other than these. */
  findLoad(chunk: Chunk | undefined, others: readonly (Load | undefined)[]): Load | undefined {
    let found: Load | undefined;
    for (const { load } of this.values())
      if (load.chunk === chunk && !others.includes(load)) found = load;
    return found;
  }

  add(load: Load): void {
    load.protos.forEach((address, index) =>
      this.#byAddress.set(address, new ProtoRecord(load, index)),
    );
  }

  delete(address: Address): void {
    this.#byAddress.delete(address);
  }

  save(): SavedRecords {
    return Array.from(this.values(), ({ load, index }) => [load, index]);
  }

  /** Keeps the records that are among the saved ones, and returns the rest. */
  restore(saved: SavedRecords): ProtoRecord[] {
    const before = [...this.values()];
    const records = saved.map(
      ([load, index]) => this.in(load, index) ?? new ProtoRecord(load, index),
    );
    this.#byAddress = new Map(records.map((record) => [record.address, record]));
    return before.filter((record) => this.get(record.address) !== record);
  }
}
