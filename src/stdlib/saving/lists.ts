// What the writer and the reader of a save keep while they work. It lies outside the collector's heap, and
// neither comes to a safepoint, so nothing needs rooting.

import { SaveList } from "../../abi/save";
import { ScratchStack } from "../../heap/gc/pages";

export const SAVE_LISTS = memory.data(SaveList.Count * offsetof<ScratchStack>(), 16);

export const WORD: usize = sizeof<u32>();

/** @inline */
export function listOf(list: SaveList): ScratchStack {
  return changetype<ScratchStack>(SAVE_LISTS + usize(list) * offsetof<ScratchStack>());
}

/** Unlike the collector's `push`, this may run out of memory. */
export function addTo(list: SaveList, word: usize): void {
  const words = listOf(list);
  store<usize>(words.reserve(WORD), word);
  words.length += WORD;
}

/** @inline */
export function sizeOf(list: SaveList): usize {
  return listOf(list).length / WORD;
}

/** @inline */
export function wordIn(list: SaveList, index: usize): usize {
  return load<usize>(listOf(list).data + index * WORD);
}

/** Adds `size` zeros, and returns their address. */
export function addZeros(list: SaveList, size: usize): usize {
  const words = listOf(list);
  const start = words.reserve(size);
  memory.fill(start, 0, size);
  words.length += size;
  return start;
}

export function releaseSaveLists(): void {
  for (let list = 0; list < SaveList.Count; list++) listOf(list).release();
}
