// Has the core build a chunk's protos in the heap (`interp/loading.ts`).

import { ImageField } from "../../abi/bytecode.ts";
import type { Address } from "../../bridge/core.ts";
import { POINTER_SIZE, type Heap } from "../../bridge/heap.ts";
import { callsInSharedRegisters, type Chunk, imageOf, SHIFTED_CALL } from "../../decoder/index.ts";
import { Layout, SIZE_OF } from "../../generated/layout.ts";

/** What a chunk is loaded with. */
export interface ChunkSetting {
  /** The name as messages show it, or its string in the heap. */
  readonly chunkName: Uint8Array | string | Address;
  readonly globals: Address;
  /** See `Proto.home`. */
  readonly home: Address;
  /** A set of the libraries' names that code may not rely on. Imports of the others are resolved now. */
  readonly replaceable: Address;
  /** What the host keeps of the path that a script claims for the chunk. */
  readonly claimedBytes?: number;
}

/** Returns the address of each proto. */
export function loadProtos(heap: Heap, chunk: Chunk, setting: ChunkSetting): Address[] {
  const { core } = heap;
  const { words, mayCallInSharedRegister } = imageOf(chunk);
  const count = words[ImageField.Protos]!;
  const chunkName =
    typeof setting.chunkName === "number" ? setting.chunkName : heap.intern(setting.chunkName);
  const size = words.byteLength + count * POINTER_SIZE;
  const image = core.takeSpan(size) >>> 0;
  const protos: Address[] = [];
  try {
    heap.words.set(words, image / words.BYTES_PER_ELEMENT);
    const { globals, home, replaceable } = setting;
    core.loadImage(image, chunkName, globals, home, replaceable);
    while (protos.length < count)
      protos.push(heap.pointerAt(image + words.byteLength, protos.length));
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
