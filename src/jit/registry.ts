// What the JIT needs to know of a VM's protos. `vm/loading/protos.ts` keeps them.

import type { Address } from "../bridge/core.ts";
import type { Chunk, Instruction, Proto } from "../decoder/index.ts";
import type { Work } from "./work.ts";

/** A chunk as it was put in a heap. Every copy of that heap shares it. */
export interface Load {
  readonly chunk: Chunk;
  /** By their index in the chunk. Some may have been collected since. */
  readonly protos: readonly LoadedProto[];
}

export interface LoadedProto {
  readonly load: Load;
  /** Among the chunk's protos. */
  readonly index: number;
  readonly address: Address;
  readonly proto: Proto;
  readonly name: string;
  readonly isMain: boolean;
  readonly instructions: readonly Instruction[];
  /** The same, which are decoded when they are first asked for. */
  instructionsInSteps(): Work<readonly Instruction[]>;
}

export interface ProtoRegistry {
  /** Grows whenever a proto comes or goes. */
  readonly revision: number;
  get(address: Address): LoadedProto | undefined;
  /** False once the proto has been collected, or a restore has undone its load. */
  has(loaded: LoadedProto): boolean;
  /** Those that still have a proto, oldest first. */
  loadsOf(chunk: Chunk): readonly Load[];
  /** In the order of their loads. */
  values(): Iterable<LoadedProto>;
}
