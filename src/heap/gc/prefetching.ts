// A loop that branches on what it loads waits for one cache miss at a time. After a loop of loads in
// which nothing waits, they have been served together. wasm has no instruction for it.

import { GRANULE } from "../../abi/limits";
import { HeapObject } from "../objects/object";
import { vm } from "../state";
import { Table } from "../objects/table";
import { Tag } from "../../abi/tags";
import { INITIAL_SLOTS, Thread } from "../objects/thread";
import { VALUE_SIZE } from "../objects/value";

/** Marking a smaller heap than this would only lose by prefetching. */
export const CACHED_BYTES: usize = 8 << 20;
const CACHE_LINE: usize = 64;

const PREFETCHED = memory.data(1);

/** @inline */
export function prefetch(address: usize): void {
  store<u8>(PREFETCHED, load<u8>(address));
}

/** @inline */
export function prefetchMarkBit(cell: usize): void {
  prefetch(vm.markBits + cell / GRANULE / 8);
}

/** @inline */
export function isBeyondCaches(): bool {
  return vm.bytesAtStart > CACHED_BYTES;
}

/** For the objects that are listed from `start` to `end`: first their headers, then their blocks. */
export function prefetchObjects(start: usize, end: usize): void {
  for (let at = start; at < end; at += sizeof<usize>()) prefetch(load<usize>(at));
  for (let at = start; at < end; at += sizeof<usize>()) prefetchBlocks(load<HeapObject>(at));
}

/** @inline */
function prefetchBlocks(object: HeapObject): void {
  if (object.kind == Tag.Table) {
    const table = changetype<Table>(object);
    prefetch(table.array.address);
    prefetch(table.array.plus(max(table.arraySize - 1, 0)).address);
    prefetchMarkBit(table.array.address);
    prefetch(table.storage + usize(table.count) * VALUE_SIZE - 1);
  } else if (object.kind == Tag.Thread) {
    const thread = changetype<Thread>(object);
    prefetch(thread.frame.address);
    prefetch(changetype<usize>(thread.openCells));
    prefetchMarkBit(changetype<usize>(thread.openCells));
    prefetchMarkBit(thread.frames.address);
    prefetchMarkBit(thread.stack.address);
    for (let at: usize = 0; at < usize(INITIAL_SLOTS) * VALUE_SIZE; at += CACHE_LINE) {
      prefetch(thread.stack.address + at);
    }
  }
}
