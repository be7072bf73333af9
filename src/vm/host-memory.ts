// What a VM with a memory limit makes the host keep outside its heap. JavaScript cannot say how large
// anything is, so each kind has an estimate, which was measured as resident memory on Node.
//
// Chunks and the host's objects have an allowance beside the heap's, and the core settles an overdraft of
// either in the same way (`heap/gc/budget.ts`). Compiled code has a third, since what a script may do must
// not depend on what has been compiled: once that is spent, hot functions stay in the interpreter.

import type { Core } from "../bridge/core.ts";
import { imageOf, type Chunk } from "../decoder/index.ts";
import type { Load } from "../jit/registry.ts";
import type { CodeAllowance } from "../jit/tiering/code-account.ts";
import { weighLoadedString } from "./loading/loaded-strings.ts";
import type { RegisteredProto } from "./loading/protos.ts";

/** Each allowance is so many times the limit, and a constant. */
const SHARES = 2;
const FREE_BYTES = 2e6;
const FREE_CODE_BYTES = 16e6;

const CHUNK_BYTES = 2200;
const LOAD_BYTES = 200;
const PROTO_BYTES = 100;
/** An instance, a function or an awaited promise, with our records of it. What it holds is the host's affair. */
export const OBJECT_BYTES = 160;
/** The core hears of growth this often. */
const REPORT_BYTES = 32 * 1024;

/** What only a script has chosen: the source of a chunk, or the name of a load. */
const extraBytes = new WeakMap<Chunk | Load, number>();

interface ChunkTally {
  loads: number;
  readonly bytes: number;
  codeBytes: number;
}

export class HostMemory implements CodeAllowance {
  readonly #core: Core;
  readonly #codeAllowance: number;
  readonly #measures: (() => number)[] = [];
  /** How many protos each still has. */
  readonly #loads = new Map<Load, number>();
  #chunks = new Map<Chunk, ChunkTally>();
  #bytes = 0;
  #codeBytes = 0;
  #unreported = 0;

  constructor(core: Core, memoryBytes: number) {
    this.#core = core;
    this.#codeAllowance = SHARES * memoryBytes + FREE_CODE_BYTES;
  }

  /** `measure` gives the bytes of something else that the host keeps. Its owner calls `noteGrowth`. */
  include(measure: () => number): void {
    this.#measures.push(measure);
  }

  noteGrowth(bytes: number): void {
    if ((this.#unreported += bytes) >= REPORT_BYTES) this.report();
  }

  /** For before the chunk is loaded. */
  noteSource(chunk: Chunk, bytes: number): void {
    extraBytes.set(chunk, bytes);
  }

  noteLoad(load: Load, nameBytes: number): void {
    if (nameBytes > 0) extraBytes.set(load, nameBytes);
    const before = this.#bytes;
    this.#addLoad(load, load.protos.length);
    this.noteGrowth(this.#bytes - before);
  }

  /** For a proto that has been collected. The core is told once marking is over. */
  noteRelease({ load }: RegisteredProto): void {
    const left = this.#loads.get(load)! - 1;
    if (left > 0) return void this.#loads.set(load, left);
    this.#loads.delete(load);
    this.#bytes -= bytesOfLoad(load);
    const tally = this.#chunks.get(load.chunk)!;
    if (--tally.loads > 0) return;
    this.#chunks.delete(load.chunk);
    this.#bytes -= tally.bytes;
    this.#codeBytes -= tally.codeBytes;
    // A cache would keep the code for as long as the chunk.
    if (tally.codeBytes > 0) weighLoadedString(load.chunk, tally.codeBytes);
  }

  /** For when the VM has other protos, by a restore. */
  recount(protos: Iterable<RegisteredProto>): void {
    const before = this.#chunks;
    this.#chunks = new Map();
    this.#loads.clear();
    this.#bytes = this.#codeBytes = 0;
    for (const { load } of protos) this.#addLoad(load, 1);
    for (const [chunk, tally] of this.#chunks)
      this.#codeBytes += tally.codeBytes = before.get(chunk)?.codeBytes ?? 0;
  }

  report(): void {
    let bytes = this.#bytes;
    for (const measure of this.#measures) bytes += measure();
    this.#unreported = 0;
    this.#core.setHostShare(Math.max(bytes - FREE_BYTES, 0) / SHARES);
  }

  chargeCode(chunk: Chunk, bytes: number): void {
    const tally = this.#chunks.get(chunk);
    if (!tally) return;
    tally.codeBytes += bytes;
    this.#codeBytes += bytes;
  }

  get codeBytesLeft(): number {
    return this.#codeAllowance - this.#codeBytes;
  }

  #addLoad(load: Load, protos: number): void {
    const known = this.#loads.get(load);
    this.#loads.set(load, (known ?? 0) + protos);
    if (known !== undefined) return;
    this.#bytes += bytesOfLoad(load);
    const { chunk } = load;
    const tally = this.#chunks.get(chunk);
    if (tally) return void tally.loads++;
    const bytes = CHUNK_BYTES + imageOf(chunk).words.byteLength + (extraBytes.get(chunk) ?? 0);
    this.#chunks.set(chunk, { loads: 1, bytes, codeBytes: 0 });
    this.#bytes += bytes;
  }
}

function bytesOfLoad(load: Load): number {
  return LOAD_BYTES + PROTO_BYTES * load.protos.length + (extraBytes.get(load) ?? 0);
}
