// What the host keeps for each loaded proto.

import type { Address } from "../bridge/core.ts";
import {
  ProtoFlag,
  readInstructions,
  type Chunk,
  type Instruction,
  type Proto,
} from "../decoder/index.ts";

export type JitMode = "off" | "flagged" | "all";

/** Each unit of a proto, however small a loop, copies and analyses all of it. */
const MAX_COMPILED_WORDS = 100_000;

export class ProtoRecord {
  readonly address: Address;
  readonly chunk: Chunk;
  readonly proto: Proto;
  /** The unit of the function, under `undefined`, and of each loop, under its header's pc. */
  readonly units = new Map<number | undefined, Unit>();
  /** Its call count when a loop of it was last reported hot. */
  callsAtLastReport = -1;
  #failures: Uint8Array | undefined;
  #suspects: Uint8Array | undefined;
  #instructions: Instruction[] | undefined;

  constructor(address: Address, chunk: Chunk, proto: Proto) {
    this.address = address;
    this.chunk = chunk;
    this.proto = proto;
  }

  get name(): string {
    const { name } = this.proto;
    if (name !== undefined) return new TextDecoder().decode(this.chunk.strings[name]);
    return this.#isMain ? "(main)" : "(anonymous)";
  }

  get instructions(): readonly Instruction[] {
    return (this.#instructions ??= readInstructions(this.proto.code));
  }

  /** The `Guess`es that have failed, by pc. */
  get failures(): Uint8Array {
    return (this.#failures ??= new Uint8Array(this.proto.code.length));
  }

  /** The guesses that have failed once while there was something else to blame. */
  get suspects(): Uint8Array {
    return (this.#suspects ??= new Uint8Array(this.proto.code.length));
  }

  /** Why the mode leaves this proto to the interpreter, if it does. */
  exclusion(mode: JitMode): string | undefined {
    if (mode === "off") return "the JIT is off";
    if (this.proto.code.length > MAX_COMPILED_WORDS) return "too large";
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
  /** The ids of its compilations, the current one last. */
  readonly versions: number[];
  /** Its place in the core's function table. */
  slot: number | undefined;
}
