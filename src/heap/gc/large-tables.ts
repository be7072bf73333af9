// A large table is scanned a piece at a time, so that no step of the collector is long. Only one is
// ever part of the way through. Values that move within it could cross from the part still to be
// scanned to the part behind, so such moves have barriers of their own, which serve the search of weak
// tables too.

import { HashPart, Node } from "../objects/hash-part";
import { rangeBarrier, shade } from "./marking";
import { ScratchStack } from "./pages";
import { scanNodes, scanValues } from "./scanning";
import { vm } from "../state";
import { Table } from "../objects/table";
import { Tag } from "../../abi/tags";
import { weakBarrier, Weakness, WEAKNESS_MASK } from "./weak-tables";

/** Elements or nodes in a piece. A table with more of either is large. */
export const PIECE = 512;

@unmanaged
class Progress {
  table: Table | null;
  weakness: Weakness;
  /** The table's, when its scan began. With another, anything may have moved. */
  storage: usize;
  // How many have been scanned.
  elements: i32;
  nodes: i32;
}

const progress = changetype<Progress>(memory.data(offsetof<Progress>(), 16));
/** Those not yet begun, each with its weakness in the low bits of its address. */
const waiting = changetype<ScratchStack>(memory.data(offsetof<ScratchStack>(), 16));

/** @inline */
export function isLarge(table: Table): bool {
  return table.arraySize > PIECE || (table.isDictionary && table.hashPart.size > PIECE);
}

export function scanLater(table: Table, weakness: Weakness): void {
  waiting.push(table.address | usize(weakness));
}

export function hasPiecesLeft(): bool {
  return progress.table != null || waiting.length != 0;
}

/** Returns the work done. */
export function scanPiece(): usize {
  if (!progress.table) {
    const entry = waiting.pop();
    progress.table = changetype<Table>(entry & ~WEAKNESS_MASK);
    progress.weakness = i32(entry & WEAKNESS_MASK);
  }
  const table = progress.table!;
  const weakness = progress.weakness;
  if (progress.storage != table.storage) {
    progress.storage = table.storage;
    progress.elements = progress.nodes = 0;
    return weakness & Weakness.Values ? 0 : scanValues(table.fieldAt(0), table.shape.count);
  }

  const elements = min(table.arraySize - progress.elements, PIECE);
  if (elements > 0 && !(weakness & Weakness.Values)) {
    progress.elements += elements;
    return scanValues(table.array.plus(progress.elements - elements), elements);
  }
  const nodes = table.isDictionary ? min(table.hashPart.size - progress.nodes, PIECE) : 0;
  if (nodes > 0) {
    progress.nodes += nodes;
    return scanNodes(table.hashPart.nodeAt(progress.nodes - nodes), nodes, weakness);
  }
  progress.table = null;
  progress.storage = 0;
  return 0;
}

/**
 * For `count` elements from the index `first` on, which change places in any way.
 * @inline
 */
export function reorderBarrier(table: Table, first: i32, count: i32): void {
  weakBarrier(table);
  if (table == progress.table) rangeBarrier(table, table.element(first), count);
}

/**
 * For `count` elements that have moved within the array part.
 * @inline
 */
export function shiftBarrier(table: Table, from: i32, to: i32, count: i32): void {
  weakBarrier(table);
  if (table != progress.table) return;
  const first = max(to, progress.elements + 1 - (from - to));
  const end = min(to + count, progress.elements + 1);
  if (first < end) rangeBarrier(table, table.element(first), end - first);
}

/**
 * For an entry that has moved to `node`.
 * @inline
 */
export function nodeBarrier(hash: HashPart, node: Node): void {
  if (hash.address != progress.storage && !vm.isSearchingWeakTables) return;
  if (node.keyTag >= Tag.String) shade(node.keyObject);
  if (node.value.isCollectable) shade(node.value.object);
}
