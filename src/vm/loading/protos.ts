// The registry of a VM's protos: which decoded proto each address in the heap was loaded from.

import type { Address } from "../../bridge/core.ts";
import {
  encode,
  imageOf,
  protoOf,
  readInstruction,
  type Chunk,
  type Instruction,
  type Proto,
} from "../../decoder/index.ts";
import { hexDigest } from "../../digest/index.ts";
import type { Load, LoadedProto, ProtoRegistry } from "../../jit/registry.ts";
import { finish, type Work } from "../../jit/work.ts";
import { textOf } from "../bytes.ts";

const INSTRUCTIONS_PER_STEP = 200;

// VMs that share a chunk share these too.
const instructionLists = new WeakMap<Proto, Instruction[]>();
const contentHashes = new WeakMap<Chunk, string>();

/** It never changes and leads to no VM, so snapshots and copies of the VM hold it as it is. */
export class LoadedChunk implements Load {
  readonly chunk: Chunk;
  readonly protos: readonly RegisteredProto[];

  constructor(chunk: Chunk, addresses: readonly Address[]) {
    this.chunk = chunk;
    this.protos = addresses.map((address, index) => new RegisteredProto(this, index, address));
  }

  /**
   * The digest of the chunk's bytecode, in hexadecimal. It does not depend on the chunk's name, nor
   * on whether it came as source or as bytecode. Nothing computes it until it is asked for.
   */
  get contentHash(): string {
    const { chunk } = this;
    if (!contentHashes.has(chunk)) contentHashes.set(chunk, hexDigest(encode(chunk)));
    return contentHashes.get(chunk)!;
  }
}

export class RegisteredProto implements LoadedProto {
  readonly load: LoadedChunk;
  readonly index: number;
  readonly address: Address;

  constructor(load: LoadedChunk, index: number, address: Address) {
    this.load = load;
    this.index = index;
    this.address = address;
  }

  get proto(): Proto {
    return protoOf(this.load.chunk, this.index);
  }

  get isMain(): boolean {
    return this.index === this.load.chunk.main;
  }

  get name(): string {
    const { name } = this.proto;
    if (name !== undefined) return textOf(imageOf(this.load.chunk).stringAt(name));
    return this.isMain ? "(main)" : "(anonymous)";
  }

  get instructions(): readonly Instruction[] {
    return instructionLists.get(this.proto) ?? finish(this.instructionsInSteps());
  }

  *instructionsInSteps(): Work<readonly Instruction[]> {
    const { proto } = this;
    const instructions: Instruction[] = [];
    for (let pc = 0; pc < proto.code.length && !instructionLists.has(proto);) {
      const instruction = readInstruction(proto.code, pc);
      if (instructions.push(instruction) % INSTRUCTIONS_PER_STEP === 0) yield;
      pc = instruction.next;
    }
    if (!instructionLists.has(proto)) instructionLists.set(proto, instructions);
    return instructionLists.get(proto)!;
  }
}

export type SavedProtos = readonly RegisteredProto[];

export class Protos implements ProtoRegistry {
  revision = 0;
  #byAddress = new Map<Address, RegisteredProto>();
  /** Made when it is asked for. */
  #byChunk: Map<Chunk, Load[]> | undefined = undefined;
  /** What `save` gives until a proto comes or goes. */
  #saved: SavedProtos | undefined = undefined;

  get(address: Address): RegisteredProto | undefined {
    return this.#byAddress.get(address);
  }

  has(loaded: LoadedProto): boolean {
    return this.#byAddress.get(loaded.address) === loaded;
  }

  values(): Iterable<RegisteredProto> {
    return this.#byAddress.values();
  }

  loadsOf(chunk: Chunk): readonly Load[] {
    if (!this.#byChunk) {
      this.#byChunk = new Map();
      let previous: Load | undefined;
      for (const { load } of this.#byAddress.values())
        if (load !== previous) this.#index((previous = load));
    }
    return this.#byChunk.get(chunk) ?? [];
  }

  add(chunk: Chunk, addresses: readonly Address[]): LoadedChunk {
    const load = new LoadedChunk(chunk, addresses);
    for (const loaded of load.protos) this.#byAddress.set(loaded.address, loaded);
    if (this.#byChunk) this.#index(load);
    this.#noteChange(undefined);
    return load;
  }

  /** For a load whose protos have been given the code of another chunk. */
  replace({ protos }: LoadedChunk, chunk: Chunk): LoadedChunk {
    const addresses = protos.map(({ address }) => address);
    const load = new LoadedChunk(chunk, addresses);
    for (const { address, index } of protos.filter((loaded) => this.has(loaded)))
      this.#byAddress.set(address, load.protos[index]!);
    this.#byChunk = undefined;
    this.#noteChange(undefined);
    return load;
  }

  /** For a proto that the collector has freed. One whose load failed halfway was never added. */
  remove(address: Address): RegisteredProto | undefined {
    const loaded = this.#byAddress.get(address);
    this.#byAddress.delete(address);
    this.#byChunk = undefined;
    this.#noteChange(undefined);
    return loaded;
  }

  save(): SavedProtos {
    return (this.#saved ??= [...this.#byAddress.values()]);
  }

  /** Returns whether anything has changed. */
  restore(saved: SavedProtos): boolean {
    if (saved === this.#saved) return false;
    this.#byAddress = new Map(saved.map((loaded) => [loaded.address, loaded]));
    this.#byChunk = undefined;
    this.#noteChange(saved);
    return true;
  }

  #index(load: Load): void {
    const loads = this.#byChunk!.get(load.chunk);
    if (loads) loads.push(load);
    else this.#byChunk!.set(load.chunk, [load]);
  }

  #noteChange(saved: SavedProtos | undefined): void {
    this.#saved = saved;
    this.revision++;
  }
}
