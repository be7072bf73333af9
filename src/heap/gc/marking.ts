// Marking sets an object's colour and its bit (`mark-bits.ts`), and queues it to be scanned. A string has
// only the bit, so that it need not be touched.
//
// The invariant while marking: a scanned object refers only to marked ones. So whoever stores a
// reference in an object calls a barrier, which marks the referent if the owner is marked. Stacks
// and roots have no barrier; they are scanned again until marking ends. New objects are not marked,
// and filling them in needs no barrier until the next safepoint.

import { COLOR_BITS } from "../../abi/limits";
import { markBlock } from "./mark-bits";
import { HeapObject } from "../objects/object";
import { ScratchStack } from "./pages";
import { Phase, vm } from "../state";
import { Table } from "../objects/table";
import { Tag } from "../../abi/tags";
import { Thread } from "../objects/thread";
import { Value } from "../objects/value";
import { weakBarrier } from "./weak-tables";

/** Marked objects that have not been scanned. */
export const grayObjects = changetype<ScratchStack>(memory.data(offsetof<ScratchStack>(), 16));
/** Threads that have run since they were scanned. */
export const dirtyThreads = changetype<ScratchStack>(memory.data(offsetof<ScratchStack>(), 16));

/**
 * The colour that meant "marked" in the last cycle, and will in the next.
 * @inline
 */
export function otherBlack(): u8 {
  return vm.black ^ u8((i32(1) << COLOR_BITS) - 1);
}

/**
 * Not for a string.
 * @inline
 */
export function isMarked(object: HeapObject): bool {
  return object.color == vm.black;
}

/**
 * Whether stores in the object need a barrier: it is marked, or has a group (`weak-clearing.ts`).
 * @inline
 */
export function needsBarrier(owner: HeapObject): bool {
  return (owner.color & vm.barrierColor) != 0;
}

/** @inline */
export function markObject(object: HeapObject): void {
  if (isMarked(object)) return;
  markBlock(object.address);
  if (object.kind == Tag.String) return;
  object.color = vm.black;
  grayObjects.push(object.address);
}

/** The same out of line, for barriers. */
export function shade(object: HeapObject): void {
  markObject(object);
}

/** @inline */
export function barrier(owner: HeapObject, referent: HeapObject): void {
  if (needsBarrier(owner)) shade(referent);
}

/** @inline */
export function valueBarrier(owner: HeapObject, value: Value): void {
  if (value.isCollectable) barrier(owner, value.object);
}

/** For `count` values written to `owner` from `first` on. */
export function rangeBarrier(owner: HeapObject, first: Value, count: i32): void {
  if (!needsBarrier(owner)) return;
  for (let index = 0; index < count; index++) valueBarrier(owner, first.plus(index));
}

/**
 * For an owner that has been given a new block.
 * @inline
 */
export function blockBarrier(owner: HeapObject, block: usize): void {
  if (needsBarrier(owner)) shadeBlock(owner, block);
}

function shadeBlock(owner: HeapObject, block: usize): void {
  markBlock(block);
  if (owner.kind == Tag.Table) weakBarrier(changetype<Table>(owner));
}

/**
 * For a thread whose stack has been written to.
 * @inline
 */
export function threadBarrier(thread: Thread): void {
  if (!needsBarrier(thread)) {
    // A cell that has been scanned may lead into this stack, even if nothing leads to the thread.
    if (thread.openCells && vm.phase == Phase.Marking) shade(thread);
    return;
  }
  if (!thread.isDirty) noteDirty(thread);
}

/** @noinline */
function noteDirty(thread: Thread): void {
  thread.isDirty = true;
  dirtyThreads.push(thread.address);
}
