// Has the core build a chunk's protos in the heap (`interp/loading.ts`).

import { ImageField } from "../../abi/bytecode.ts";
import type { Address } from "../../bridge/core.ts";
import { POINTER_SIZE, type Heap } from "../../bridge/heap.ts";
import { callsInSharedRegisters, type Chunk, imageOf, SHIFTED_CALL } from "../../decoder/index.ts";
import { Layout, SIZE_OF } from "../../generated/layout.ts";

/** What a chunk is loaded with. */
export interface ChunkSetting {
  /** The name as messages show it. */
  readonly chunkName: Uint8Array | string;
  readonly globals: Address;
  /** See `Proto.home`. */
  readonly home: Address;
  /** A set of the libraries' names that code may not rely on. Imports of the others are resolved now. */
  readonly replaceable: Address;
}

/** Returns the address of each proto. */
export function loadProtos(heap: Heap, chunk: Chunk, setting: ChunkSetting): Address[] {
  const { core } = heap;
  const { words, mayCallInSharedRegister } = imageOf(chunk);
  const count = words[ImageField.Protos]!;
  const chunkName = heap.intern(setting.chunkName);
  const size = words.byteLength + count * POINTER_SIZE;
  const image = core.takeSpan(size) >>> 0;
  let protos: Address[];
  try {
    new Int32Array(heap.bytes.buffer, image, words.length).set(words);
    const { globals, home, replaceable } = setting;
    core.loadImage(image, chunkName, globals, home, replaceable);
    protos = Array.from(new Uint32Array(heap.bytes.buffer, image + words.byteLength, count));
  } finally {
    core.releaseSpan(image, size);
  }
  if (mayCallInSharedRegister) shiftCalls(heap, chunk, protos);
  return protos;
}

function shiftCalls(heap: Heap, chunk: Chunk, protos: readonly Address[]): void {
  chunk.protos.forEach((proto, index) => {
    const instructions = heap.get(Layout.Proto.instructions, protos[index]!);
    for (const { pc } of callsInSharedRegisters(proto)) {
      heap.set(Layout.Instruction.form, instructions + pc * SIZE_OF.Instruction, SHIFTED_CALL);
    }
  });
}
