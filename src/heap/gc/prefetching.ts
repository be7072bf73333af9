// A loop that branches on colours waits for one cache miss at a time. After a loop of loads in which
// nothing waits, they have been served together. wasm has no instruction for it.

import { Cell, Closure } from "../objects/closure";
import { shouldDefer } from "./deferral";
import { GRANULE } from "../../abi/limits";
import { grayObjects } from "./marking";
import { HeapObject } from "../objects/object";
import { LuauRecord } from "../objects/record";
import { vm } from "../state";
import { Table } from "../objects/table";
import { Tag } from "../../abi/tags";
import { Thread } from "../objects/thread";
import { Value, VALUE_SIZE } from "../objects/value";

/** Marking a smaller heap than this would only lose by prefetching. */
export const CACHED_BYTES: usize = 8 << 20;
/** A batch has at most so many objects, and takes no more once they have so many values. */
const BATCH_OBJECTS = 64;
const BATCH_VALUES = 512;
const MAX_TARGETS = 256;
const CACHE_LINE: usize = 64;
/** Most threads have no more stack than this. */
const STACK_LINES = 6;

const PREFETCHED = memory.data(1);
const BATCH = memory.data(BATCH_OBJECTS * sizeof<usize>(), 16);
const TARGETS = memory.data(MAX_TARGETS * sizeof<usize>(), 16);
const LAST_TARGET = TARGETS + (MAX_TARGETS - 1) * sizeof<usize>();

/** @inline */
export function prefetch(address: usize): void {
  store<u8>(PREFETCHED, load<u8>(address));
}

/** @inline */
export function prefetchMarkBit(cell: usize): void {
  prefetch(vm.markBits + cell / GRANULE / 8);
}

/**
 * Where there is no object this is the start of memory, which costs less than a branch.
 * @inline
 */
function referentOf(payload: u64, tag: Tag): usize {
  return usize(payload) & -usize(tag >= Tag.String);
}

/** @inline */
export function isBeyondCaches(): bool {
  return vm.bytesAtStart > CACHED_BYTES;
}

/** @inline */
export function batchObject(index: i32): HeapObject {
  return load<HeapObject>(BATCH + usize(index) * sizeof<usize>());
}

/**
 * Takes some gray objects, and returns how many. It prefetches their blocks, and then what those lead to.
 * The addresses are listed first, since the shorter a loop, the more of its loads are served together.
 */
export function takeBatch(): i32 {
  let count = 0;
  let values = 0;
  let end = TARGETS;
  for (; count < BATCH_OBJECTS && values < BATCH_VALUES && grayObjects.length != 0; count++) {
    const object = changetype<HeapObject>(grayObjects.pop());
    store<HeapObject>(BATCH + usize(count) * sizeof<usize>(), object);
    end = listBlocks(end, object);
    values += valueCountOf(object);
  }
  prefetchTargets(end);
  end = TARGETS;
  for (let index = 0; index < count; index++) end = listReferents(end, batchObject(index));
  prefetchTargets(end);
  return count;
}

/** @inline */
function prefetchTargets(end: usize): void {
  for (let at = TARGETS; at < end; at += sizeof<usize>()) prefetch(load<usize>(at));
}

/**
 * Leaves out zero, and what there is no room for. Returns the new end of the list.
 * @inline
 */
function list(end: usize, address: usize): usize {
  store<usize>(end, address);
  return end + usize(i32(address != 0) & i32(end != LAST_TARGET)) * sizeof<usize>();
}

/** @inline */
function listValues(end: usize, first: Value, count: i32): usize {
  for (const last = first.plus(count); first != last; first = first.plus(1)) {
    end = list(end, referentOf(first.payload, first.tag));
  }
  return end;
}

/** @inline */
function valueCountOf(object: HeapObject): i32 {
  if (object.kind == Tag.Thread) return STACK_LINES * i32(CACHE_LINE / VALUE_SIZE);
  if (object.kind != Tag.Table) return object.count;
  const table = changetype<Table>(object);
  return table.arraySize + (table.isDictionary ? BATCH_VALUES / BATCH_OBJECTS : i32(table.count));
}

/** @inline */
function listBlocks(end: usize, object: HeapObject): usize {
  if (object.kind == Tag.Thread) {
    const thread = changetype<Thread>(object);
    const stackEnd = min(
      thread.stackEnd.address,
      thread.stack.address + usize(STACK_LINES) * CACHE_LINE,
    );
    for (let at = thread.stack.address; at < stackEnd; at += CACHE_LINE) end = list(end, at);
    return list(end, thread.frame.address);
  }
  if (object.kind != Tag.Table) return end;
  const table = changetype<Table>(object);
  end = list(end, table.arraySize != 0 ? table.array.address : 0);
  return list(end, table.storage + usize(table.shape.count) * VALUE_SIZE - 1);
}

/** @inline */
function listReferents(end: usize, object: HeapObject): usize {
  if (object.kind == Tag.Table) {
    const table = changetype<Table>(object);
    end = listValues(end, table.fieldAt(0), table.shape.count);
    return shouldDefer(table.arraySize)
      ? end
      : listValues(end, table.array, min(table.arraySize, MAX_TARGETS));
  }
  if (object.kind == Tag.Record) {
    const record = changetype<LuauRecord>(object);
    return listValues(end, record.fields, record.schema.count);
  }
  if (object.kind == Tag.Function) {
    return listValues(end, changetype<Closure>(object).upvalues, object.count);
  }
  if (object.kind == Tag.Thread) {
    const thread = changetype<Thread>(object);
    const count = min(thread.top.slotsAbove(thread.stack), valueCountOf(thread));
    end = list(end, changetype<usize>(thread.openCells));
    return thread == vm.thread ? end : listValues(end, thread.stack, count);
  }
  return object.kind == Tag.Cell ? listValues(end, changetype<Cell>(object).location, 1) : end;
}
