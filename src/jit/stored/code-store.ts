// Chunks and their code in a cache that outlives the process. A chunk's key is a hash of all that it and its
// code depend on, so an entry is never stale, only no longer asked for.

import { chunkOfImage, imageOf, isBytes, type Chunk } from "../../decoder/index.ts";
import { hexDigest } from "../../digest/index.ts";
import { RELEASE } from "../../generated/release.ts";
import { attempt } from "../attempt.ts";
import type { BatchResult } from "../compile/batch.ts";
import type { Draft, Outcome } from "../link/code-cache.ts";
import type { LoadedProto } from "../registry.ts";
import { Entry } from "./entry.ts";
import { frameOf, framesOf, readFrame } from "./entry-format.ts";
import {
  jsonPart,
  packParts,
  readJsonPart,
  readWordsPart,
  unpackParts,
  wordsPart,
} from "./parts.ts";
import type { PortableDraft } from "./unit-format.ts";

/** Bytes by key. Whatever it throws is taken for a miss. */
export interface Storage {
  read(key: string): Uint8Array | undefined;
  write(key: string, bytes: Uint8Array): void;
  /** Does nothing if there is no such entry. */
  append(key: string, bytes: Uint8Array): void;
}

/** A chunk, and how often compiling it called `onProgress`. */
export interface Compiled {
  readonly chunk: Chunk;
  readonly reports: number;
}

/** With fewer keys than this, those of collected chunks are not worth looking for. */
const MIN_PRUNING_SIZE = 1000;

export class CodeStore {
  readonly #storage: Storage;
  readonly #variant: string;
  readonly #entries = new WeakMap<Chunk, { entry: Entry; reports: number; isNew: boolean }>();
  readonly #chunks = new Map<string, WeakRef<Chunk>>();
  #pruningSize = MIN_PRUNING_SIZE;

  /** `variant` has the options that change compiled code. */
  constructor(storage: Storage, variant: string) {
    this.#storage = storage;
    this.#variant = variant;
  }

  /** `settings` has all that `compile` goes by besides the program's bytes. */
  chunkOf(program: Uint8Array, settings: string, compile: () => Compiled): Compiled {
    const key = hexDigest(`${RELEASE}\n${this.#variant}\n${settings}\n`, program);
    const chunk = this.#chunkWith(key) ?? this.#read(key) ?? this.#write(key, compile());
    return { chunk, reports: this.#entries.get(chunk)!.reports };
  }

  /** Whether an earlier process had stored the chunk. */
  hasMet(chunk: Chunk): boolean {
    return this.#entries.get(chunk)?.isNew === false;
  }

  keyOf(chunk: Chunk | undefined): string | undefined {
    return chunk && this.#entries.get(chunk)?.entry.key;
  }

  outcomesOf({ load, index }: LoadedProto): readonly Outcome[] | undefined {
    const entry = this.#entries.get(load.chunk)?.entry;
    const rewrite = (bytes: Uint8Array): void =>
      attempt(() => this.#storage.write(entry!.key, bytes));
    return entry?.outcomes(this.#chunkWith, rewrite).get(index);
  }

  /** Undefined if it names a chunk that is not stored, such as one from `loadstring`. */
  portable({ generation, relocationTable }: Draft): PortableDraft | undefined {
    const { chunks, ...table } = relocationTable;
    const chunkIds = chunks.flatMap((chunk) => this.keyOf(chunk.deref()) ?? []);
    return chunkIds.length === chunks.length ? { generation, table, chunkIds } : undefined;
  }

  keep(drafts: readonly Draft[], result: BatchResult): void {
    const portable = drafts.map((draft) => this.portable(draft));
    for (const [key, frame] of framesOf(portable, result)) {
      this.#entries.get(this.#chunkWith(key)!)!.entry.add(frame);
      attempt(() => this.#storage.append(key, frame));
    }
  }

  readonly #chunkWith = (key: string): Chunk | undefined => this.#chunks.get(key)?.deref();

  #read(key: string): Chunk | undefined {
    const bytes = attempt(() => this.#storage.read(key));
    const head = isBytes(bytes) ? readFrame(key, bytes) : undefined;
    if (!head) return undefined;
    const [reports, image] = unpackParts(head.payload);
    const chunk = chunkOfImage(readWordsPart(image!));
    const entry = new Entry(key, head, bytes!.subarray(head.whole.length));
    return this.#remember({ chunk, reports: readJsonPart(reports!) }, entry, false);
  }

  #write(key: string, compiled: Compiled): Chunk {
    const payload = packParts([
      jsonPart(compiled.reports),
      wordsPart(imageOf(compiled.chunk).words),
    ]);
    const whole = frameOf(key, payload);
    attempt(() => this.#storage.write(key, whole));
    return this.#remember(compiled, new Entry(key, { whole, payload }, new Uint8Array()), true);
  }

  #remember({ chunk, reports }: Compiled, entry: Entry, isNew: boolean): Chunk {
    if (this.#chunks.size >= this.#pruningSize) {
      for (const [key, known] of this.#chunks) if (!known.deref()) this.#chunks.delete(key);
      this.#pruningSize = MIN_PRUNING_SIZE + 2 * this.#chunks.size;
    }
    this.#entries.set(chunk, { entry, reports, isNew });
    this.#chunks.set(entry.key, new WeakRef(chunk));
    return chunk;
  }
}
