// The lists that the core keeps while it writes or reads a graph.

import type { SaveList } from "../../abi/save.ts";
import type { Heap } from "../../bridge/heap.ts";
import { ADDRESS_OF, Layout, SIZE_OF } from "../../generated/layout.ts";

/** A view, good until the next call into the core. */
export function bytesIn(heap: Heap, list: SaveList): Uint8Array {
  const { data, length } = Layout.ScratchStack;
  const stack = ADDRESS_OF.SAVE_LISTS + list * SIZE_OF.ScratchStack;
  return heap.slice(heap.get(data, stack), heap.get(length, stack));
}

/** A copy, from the word at `first` on. */
export function wordsIn(heap: Heap, list: SaveList, first = 0): Uint32Array {
  const bytes = bytesIn(heap, list).slice(first * Uint32Array.BYTES_PER_ELEMENT);
  return new Uint32Array(bytes.buffer);
}
