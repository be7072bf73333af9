// References that keep nothing alive, and how each is cleared once marking is over.

import { canAllocate } from "./allocator";
import { MANY_ITEMS } from "../clock";
import { Proto } from "../objects/closure";
import { killKey } from "./dead-keys";
import { findNearStringKey, HashPart } from "../objects/hash-part";
import { releaseHostObjects, releaseProto } from "../host";
import { isMarked, markLeaf, prefetch, PREFETCH_COUNT } from "./marking";
import { dropDeadLookups } from "../objects/lookup-cache";
import { metamethodName } from "../objects/names";
import { HeapObject } from "../objects/object";
import { ScratchStack } from "./pages";
import { searchFieldOffset, Shape } from "../objects/shape";
import { vm } from "../state";
import { Table } from "../objects/table";
import { Metamethod, Tag } from "../../abi/tags";
import { shrinkHashPart } from "../objects/table-growth";
import { Value, VALUE_SIZE } from "../objects/value";

export enum Weakness {
  None = 0,
  Keys = 1,
  Values = 2,
  /** The hash part is to shrink when the collector has emptied most of it. */
  Shrinks = 4,
}

/** Scanned weak tables, each with its weakness in the low bits of its address. */
const weakTables = changetype<ScratchStack>(memory.data(offsetof<ScratchStack>(), 16));
export const WEAKNESS_MASK: usize = 7;

/** @inline */
export function weaknessOf(metatable: Table): Weakness {
  return metatable.shape.mayHave(Metamethod.Mode) ? readMode(metatable) : Weakness.None;
}

function readMode(metatable: Table): Weakness {
  // Unlike `findField`, this cannot allocate. Its work is bounded, as it is done for every table.
  const key = metamethodName(Metamethod.Mode);
  const mode = metatable.isDictionary
    ? findNearStringKey(metatable.hashPart, key)
    : metatable.fieldAt(searchFieldOffset(metatable.shape, key));
  if (!mode.isString) return Weakness.None;
  let weakness = Weakness.None;
  for (let index = 0; index < min(mode.string.length, MANY_ITEMS); index++) {
    const letter = mode.string.byteAt(index);
    if (letter == "k".charCodeAt(0)) weakness |= Weakness.Keys;
    if (letter == "v".charCodeAt(0)) weakness |= Weakness.Values;
    if (letter == "s".charCodeAt(0)) weakness |= Weakness.Shrinks;
  }
  return weakness == Weakness.Shrinks ? Weakness.None : weakness;
}

export function rememberWeakTable(table: Table, weakness: Weakness): void {
  weakTables.push(table.address | usize(weakness));
}

/** Strings are values, not identities, so a weak table keeps them. */
function isGone(object: HeapObject): bool {
  if (object.kind == Tag.String) markLeaf(object);
  if (isMarked(object)) return false;
  vm.weakEpoch++;
  return true;
}

function clearDeadValues(first: Value, count: i32): void {
  for (let index = 0; index < count; index++) {
    if (index % PREFETCH_COUNT == 0) prefetchValues(first.plus(index), count - index);
    clearIfDead(first.plus(index));
  }
}

/** @inline */
function clearIfDead(value: Value): void {
  if (value.isCollectable && isGone(value.object)) value.setNil();
}

function prefetchValues(first: Value, count: i32): void {
  for (let index = 0; index < min(count, PREFETCH_COUNT); index++) {
    if (first.plus(index).isCollectable) prefetch(first.plus(index).object);
  }
}

function prefetchNodes(hash: HashPart, first: i32): void {
  for (let index = first; index < min(hash.size, first + PREFETCH_COUNT); index++) {
    const node = hash.nodeAt(index);
    if (node.value.isCollectable) prefetch(node.value.object);
    if (node.keyTag >= Tag.String && !node.value.isNil) prefetch(node.keyObject);
  }
}

function clearWeakTable(table: Table, weakness: Weakness): void {
  clearDeadValues(table.array, table.arraySize);
  if (!table.isDictionary) {
    clearDeadValues(table.fieldAt(0), table.shape.count);
    return;
  }
  const hash = table.hashPart;
  let remaining = 0;
  for (let index = 0; index < hash.size; index++) {
    if (index % PREFETCH_COUNT == 0) prefetchNodes(hash, index);
    const node = hash.nodeAt(index);
    const hasObjectKey = node.keyTag >= Tag.String;
    clearIfDead(node.value);
    if (!node.value.isNil && hasObjectKey && isGone(node.keyObject)) node.value.setNil();
    if (!node.value.isNil) remaining++;
    else if (hasObjectKey) killKey(node);
  }
  if (weakness & Weakness.Shrinks && remaining < (hash.size / 8) * 3) {
    if (!canAllocate(usize(remaining) * 4 * VALUE_SIZE)) return;
    shrinkHashPart(table, remaining);
    vm.weakEpoch++;
  }
}

/**
 * Takes the next of the threads that had open cells when marking ended. A cell may outlive its thread,
 * so this has to be done for all of them before any page is swept.
 */
export function closeCellsIfDead(): void {
  const thread = vm.unsortedThreads!;
  vm.unsortedThreads = thread.nextWithCells;
  if (!isMarked(thread)) {
    for (let cell = thread.openCells; cell; cell = cell!.nextOpen) cell.close();
    // Compiled code may know where a cell's value was.
    if (thread.openCells) vm.weakEpoch++;
  } else if (thread.openCells) {
    thread.nextWithCells = vm.threadsWithCells;
    vm.threadsWithCells = thread;
  } else {
    thread.isListedWithCells = false;
  }
}

function dropDeadShapes(): void {
  for (let shape = vm.scannedShapes; shape; shape = shape!.nextScanned) {
    const rehashed = shape.rehashed;
    if (rehashed && !isMarked(rehashed)) shape.rehashed = null;
    let previous: Shape | null = null;
    for (let child = shape.firstChild; child; child = child!.nextSibling) {
      if (isMarked(child)) previous = child;
      else if (previous) previous.nextSibling = child.nextSibling;
      else shape.firstChild = child.nextSibling;
    }
  }
  vm.scannedShapes = null;
}

/** Returns whether there were any. */
function releaseDeadProtos(): bool {
  let haveDied = false;
  let previous: Proto | null = null;
  for (let proto = vm.protos; proto; proto = proto!.nextProto) {
    if (isMarked(proto)) {
      previous = proto;
      continue;
    }
    if (previous) previous.nextProto = proto.nextProto;
    else vm.protos = proto.nextProto;
    releaseProto(proto.address);
    haveDied = true;
  }
  return haveDied;
}

export function clearWeakReferences(): void {
  while (weakTables.length != 0) {
    const entry = weakTables.pop();
    clearWeakTable(changetype<Table>(entry & ~WEAKNESS_MASK), i32(entry & WEAKNESS_MASK));
  }
  vm.unsortedThreads = vm.threadsWithCells;
  vm.threadsWithCells = null;
  dropDeadShapes();
  dropDeadLookups(releaseDeadProtos());
  releaseHostObjects();
}
