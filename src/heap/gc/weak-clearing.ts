// Until an entry of a weak table is cleared, a script can take its object back. That object must then
// have all its other entries, and so must whatever it leads to. So a few suspects are cleared in one
// step, and many are sorted into groups, which are cleared one at a time while marking goes on.
//
// The invariant: an object in a group leads only to marked objects, and to those of its own or a lower
// group. Sorting makes it so, by following each suspect's object and giving the current group whatever
// has none. The barriers keep it so, because they take an object in a group for a marked one. Whenever
// all that the roots lead to is marked, nothing can therefore reach the rest of the highest group but
// through its own suspects. No read needs a barrier, and no table is ever in a state of its own.

import { Cell, Closure, Proto } from "../objects/closure";
import { COLOR_BITS } from "../../abi/limits";
import { Node } from "../objects/hash-part";
import { PIECE } from "./large-tables";
import { isBlockMarked } from "./mark-bits";
import { isMarked, otherBlack } from "./marking";
import { HeapObject } from "../objects/object";
import { ScratchStack } from "./pages";
import { LuauRecord } from "../objects/record";
import { OBJECT_WORK } from "./scanning";
import { vm } from "../state";
import { SUSPECT_WORK, SuspectList } from "./suspects";
import { Table } from "../objects/table";
import { TableFlag, Tag } from "../../abi/tags";
import { Thread, usedEnd } from "../objects/thread";
import { Userdata } from "../objects/userdata";
import { Value, VALUE_SIZE } from "../objects/value";

/** An object's group is in its colour, beside `vm.black` and below the bit of `census.ts`. Zero is none. */
const LAST_GROUP = 63;
const LISTS = memory.data((LAST_GROUP + 1) * i32(offsetof<SuspectList>()), 16);

/** The suspects that have no group yet. */
export const unsorted = changetype<SuspectList>(LISTS);

@unmanaged
class Sorting {
  /** The highest, or zero while suspects are not being sorted. */
  group: i32;
  /** How many suspects a group is begun with, and how many more this one takes. */
  share: usize;
  left: usize;
}

const sorting = changetype<Sorting>(memory.data(offsetof<Sorting>(), 16));
/** Objects of the highest group that are still to be followed, each with the position to go on from. */
const unfollowed = changetype<ScratchStack>(memory.data(offsetof<ScratchStack>(), 16));

/** @inline */
function listOf(group: i32): SuspectList {
  return changetype<SuspectList>(LISTS + usize(group) * offsetof<SuspectList>());
}

/** @inline */
function groupOf(object: HeapObject): i32 {
  const color = i32(object.color);
  if (!(color & vm.black)) return 0;
  return 2 * (color >> COLOR_BITS) + i32((color & otherBlack()) != 0);
}

/** @inline */
function colorOf(group: i32): u8 {
  return vm.black | u8((group / 2) << COLOR_BITS) | (group % 2 != 0 ? otherBlack() : 0);
}

export function hasSortingLeft(): bool {
  return sorting.group != 0 && (unsorted.top != 0 || unfollowed.length != 0);
}

/** Returns the work done. */
export function sortSuspects(budget: usize): usize {
  let work: usize = 0;
  while (work < budget) {
    if (unfollowed.length != 0) {
      const position = i32(unfollowed.pop());
      work += OBJECT_WORK + follow(changetype<HeapObject>(unfollowed.pop()), position);
    } else if (unsorted.top != 0) {
      work += SUSPECT_WORK;
      sortSuspect();
    } else {
      break;
    }
  }
  return work;
}

/** @inline */
function sortSuspect(): void {
  const suspect = unsorted.take();
  const slot = suspect.slot;
  const object = suspect.object;
  if (isBlockMarked(object.address)) return;
  if (sorting.left == 0 && sorting.group < LAST_GROUP) {
    sorting.group++;
    sorting.left = sorting.share;
  }
  if (sorting.left != 0) sorting.left--;
  include(object);
  listOf(groupOf(object)).add(slot, object);
}

/**
 * For when all that the roots lead to is marked. Begins to sort the suspects, or clears about `budget`'s
 * worth of groups. Returns the work done.
 */
export function clearSomeSuspects(budget: usize): usize {
  if (sorting.group == 0) {
    sorting.group = 1;
    sorting.left = sorting.share = vm.suspectCount / usize(LAST_GROUP) + 1;
    return 0;
  }
  let work: usize = 0;
  for (; work < budget && sorting.group > 0; sorting.group--) work += listOf(sorting.group).clear();
  return work;
}

/** When marking is over. */
export function clearAllSuspects(): void {
  for (; sorting.group > 0; sorting.group--) listOf(sorting.group).clear();
  unsorted.clear();
  unfollowed.release();
}

function include(object: HeapObject): void {
  // The host can bring back one of its own objects after its group has gone.
  const hasGroup = groupOf(object) != 0 && groupOf(object) <= sorting.group;
  if (hasGroup || isMarked(object)) return;
  object.color = colorOf(sorting.group);
  followLater(object, 0);
}

function includeOptional(object: HeapObject | null): void {
  if (object) include(object);
}

function includeValues(first: Value, count: i32): usize {
  for (const end = first.plus(count); first != end; first = first.plus(1)) {
    if (first.tag > Tag.String) include(first.object);
  }
  return usize(count) * VALUE_SIZE;
}

/** @inline */
function followLater(object: HeapObject, position: i32): void {
  unfollowed.push(object.address);
  unfollowed.push(usize(position));
}

/** Includes all that a script could get from the object, weakly or not. Returns the work done. */
function follow(object: HeapObject, position: i32): usize {
  switch (i32(object.kind)) {
    case Tag.Table:
      return followTable(changetype<Table>(object), position);
    case Tag.Record: {
      const record = changetype<LuauRecord>(object);
      includeOptional(record.metatable);
      return includeValues(record.fields, record.schema.count);
    }
    case Tag.Function: {
      const closure = changetype<Closure>(object);
      include(closure.code);
      include(closure.environment);
      return includeValues(closure.upvalues, closure.count);
    }
    case Tag.Cell:
      return includeValues(changetype<Cell>(object).location, 1);
    case Tag.Thread: {
      const thread = changetype<Thread>(object);
      // It may have been taken back since it was included, and be running.
      if (thread == vm.thread) return 0;
      include(thread.globals);
      includeValues(thread.error, 1);
      return includeValues(thread.stack, usedEnd(thread).slotsAbove(thread.stack));
    }
    case Tag.Userdata:
      includeOptional(changetype<Userdata>(object).metatable);
      return 0;
    case Tag.Proto: {
      const proto = changetype<Proto>(object);
      includeOptional(proto.home);
      for (let index = 0; index < proto.childCount; index++) include(proto.child(index));
      return includeValues(proto.constants, proto.constantCount);
    }
    default:
      return 0;
  }
}

/** Takes a piece of the elements and nodes. A table whose entries move before the last is marked. */
function followTable(table: Table, position: i32): usize {
  const size = table.arraySize + (table.isDictionary ? table.hashPart.size : 0);
  const end = min(position + PIECE, size);
  if (end < size) {
    table.flags |= u8(TableFlag.HasSuspects);
    followLater(table, end);
  }
  includeOptional(table.metatable);
  let work = includeValues(table.fieldAt(0), table.shape.count);
  if (position < table.arraySize) {
    work += includeValues(table.array.plus(position), min(end, table.arraySize) - position);
  }
  for (let index = max(position, table.arraySize); index < end; index++) {
    const node = table.hashPart.nodeAt(index - table.arraySize);
    if (node.keyTag > Tag.String && !node.value.isNil) include(node.keyObject);
    includeValues(node.value, 1);
    work += offsetof<Node>();
  }
  return work;
}
