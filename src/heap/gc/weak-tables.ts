// Weak tables are searched in steps, whenever there is nothing to mark. The search notes the suspects
// (`suspects.ts`). Those alone are looked at again, and cleared if they are dead (`weak-clearing.ts`).
//
// A store cannot make a suspect, because its barrier marks what is stored. A move can, so a table whose
// entries have moved is searched again.

import { canAllocate } from "./allocator";
import { MANY_ITEMS } from "../clock";
import { findNearStringKey, Node } from "../objects/hash-part";
import { PIECE } from "./large-tables";
import { isBlockMarked, markBlock } from "./mark-bits";
import { isMarked, shade } from "./marking";
import { metamethodName } from "../objects/names";
import { HeapObject } from "../objects/object";
import { ScratchStack } from "./pages";
import { searchFieldOffset } from "../objects/shape";
import { vm } from "../state";
import { OF_KEY } from "./suspects";
import { Table } from "../objects/table";
import { Metamethod, TableFlag, Tag } from "../../abi/tags";
import { shrinkHashPart } from "../objects/table-growth";
import { Value, VALUE_SIZE } from "../objects/value";
import { clearAllSuspects, unsorted } from "./weak-clearing";

export enum Weakness {
  None = 0,
  Keys = 1,
  Values = 2,
  /** The hash part is to shrink when the collector has emptied most of it. */
  Shrinks = 4,
}

export const WEAKNESS_MASK: usize = 7;

/** How far the search of a table has come. */
@unmanaged
class Search {
  table: Table | null;
  elements: i32;
  nodes: i32;
  hasFoundSuspects: bool;
}

const search = changetype<Search>(memory.data(offsetof<Search>(), 16));
const unsearched = changetype<ScratchStack>(memory.data(offsetof<ScratchStack>(), 16));
/** Those that the next round of marking searches again. */
const disturbed = changetype<ScratchStack>(memory.data(offsetof<ScratchStack>(), 16));
const shrinking = changetype<ScratchStack>(memory.data(offsetof<ScratchStack>(), 16));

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
  unsearched.push(table.address);
  if (weakness & Weakness.Shrinks) shrinking.push(table.address);
}

/**
 * For a table whose entries change places, or move to another block.
 * @inline
 */
export function weakBarrier(table: Table): void {
  if (table.flags & TableFlag.HasSuspects) noteDisturbed(table);
}

/** @noinline */
function noteDisturbed(table: Table): void {
  table.flags &= ~u8(TableFlag.HasSuspects);
  // The flag outlasts its cycle.
  if (!vm.isSearchingWeakTables) return;
  if (isMarked(table)) disturbed.push(table.address);
  else shade(table);
}

export function searchDisturbedTablesAgain(): void {
  while (disturbed.length != 0) unsearched.push(disturbed.pop());
}

export function hasWeakTablesLeft(): bool {
  return search.table != null || unsearched.length != 0;
}

/** Returns the work done. */
export function searchWeakPiece(): usize {
  if (!search.table) return beginSearch(changetype<Table>(unsearched.pop()));
  const table = search.table!;
  const elements = min(table.arraySize - search.elements, PIECE);
  if (elements > 0) {
    search.elements += elements;
    return searchValues(table.array.plus(search.elements - elements), elements);
  }
  const nodes = table.isDictionary ? min(table.hashPart.size - search.nodes, PIECE) : 0;
  if (nodes > 0) {
    search.nodes += nodes;
    return searchNodes(table.hashPart.nodeAt(search.nodes - nodes), nodes);
  }
  if (!search.hasFoundSuspects) table.flags &= ~u8(TableFlag.HasSuspects);
  search.table = null;
  return offsetof<Table>();
}

function beginSearch(table: Table): usize {
  vm.isSearchingWeakTables = true;
  table.flags |= u8(TableFlag.HasSuspects);
  search.table = table;
  search.elements = search.nodes = 0;
  search.hasFoundSuspects = false;
  return searchValues(table.fieldAt(0), table.shape.count);
}

function searchValues(first: Value, count: i32): usize {
  for (const end = first.plus(count); first != end; first = first.plus(1)) {
    searchSlot(first.address, first.tag, first.object);
  }
  return usize(count) * VALUE_SIZE;
}

function searchNodes(first: Node, count: i32): usize {
  const size = usize(count) * offsetof<Node>();
  for (let at = first.address; at < first.address + size; at += offsetof<Node>()) {
    const node = changetype<Node>(at);
    searchSlot(at + OF_KEY, node.keyTag, node.keyObject);
    searchSlot(at, node.value.tag, node.value.object);
  }
  return size;
}

/** @inline */
function searchSlot(slot: usize, tag: Tag, object: HeapObject): void {
  if (tag < Tag.String || isBlockMarked(object.address)) return;
  // Strings are values, not identities, so a weak table keeps them.
  if (tag == Tag.String) markBlock(object.address);
  else noteSuspect(slot, object);
}

function noteSuspect(slot: usize, object: HeapObject): void {
  search.hasFoundSuspects = true;
  unsorted.add(slot, object);
}

/** When marking is over. */
export function clearWeakTables(): void {
  vm.isSearchingWeakTables = false;
  clearAllSuspects();
  while (shrinking.length != 0) shrinkIfSparse(changetype<Table>(shrinking.pop()));
}

function shrinkIfSparse(table: Table): void {
  if (!table.isDictionary) return;
  const hash = table.hashPart;
  let remaining = 0;
  for (let index = 0; index < hash.size; index++) remaining += i32(!hash.nodeAt(index).value.isNil);
  if (remaining >= (hash.size / 8) * 3 || !canAllocate(usize(remaining) * 4 * VALUE_SIZE)) return;
  shrinkHashPart(table, remaining);
  vm.weakEpoch++;
}
