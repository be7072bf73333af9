// How a table is first sized and filled decides its order of traversal and its length when it has
// holes. Scripts depend on both, so each choice here has to be the one that upstream makes.

import { Op } from "../../../abi/op";
import { countOperand, fitsD, hashSizeOperand, OPEN } from "../bytecode/words";
import { ItemKind, Kind } from "../kinds";
import { List, NONE } from "../support/list";
import { numberIn } from "../support/value";
import { literalIn, TableConstructor, TableItem } from "../syntax/tree";
import { code, constants, emitCounter, emitCoverage, frame } from "./builder";
import { emitOnTop, emitOperand, Target } from "./expressions";
import { emitLast } from "./lists";
import { emitStore, prepareIndexPlace } from "./places";

export const MAX_TEMPLATE_FIELDS = 32;
/** Positional items wait in registers, and are stored this many at a time. */
const BATCH_LENGTH = 16;

export function emitTable(node: TableConstructor, register: i32, target: Target): void {
  if (node.items.length == 0) {
    const size = node.predictedSize;
    return emitNewTable(register, size ? size.arrayLength : 0, size ? size.fields.size : 0);
  }
  const table = target == Target.Scratch ? register : frame.reserve(1, node);
  const rest = emitTemplate(node.items, table);
  if (!rest) emitSizedTable(node.items, table);
  emitItems(node, rest ? rest : node.items, table);
  code.emitMoveIfNeeded(register, table);
}

export function emitNewTable(register: i32, arrayLength: i32, hashEntries: i32): void {
  code.emit(Op.NewTable, register, hashSizeOperand(hashEntries));
  code.emitWord(arrayLength);
}

/**
 * A table of named fields is copied from a template that already has the constant ones. Returns
 * the items that are still to be stored, or null if a template will not do.
 */
function emitTemplate(items: List<TableItem>, table: i32): List<TableItem> | null {
  if (items.length > MAX_TEMPLATE_FIELDS || countOf(items, ItemKind.Named) < items.length)
    return null;
  const keys = new List<i32>();
  const values = new List<i32>();
  for (let index = 0; index < items.length; index++) {
    const item = items.at(index);
    const key = keyConstantOf(item);
    const value = item.value.value ? constants.value(item.value.value!) : NONE;
    const field = keys.indexOf(key);
    if (field == NONE) {
      keys.push(key);
      values.push(value);
    } else if (values.at(field) != NONE) {
      // A repeated name takes its last constant, unless any of its values has to be computed.
      values.set(field, value);
    }
  }
  const template = constants.template(keys, values);
  if (!fitsD(template)) return null;
  code.emitD(Op.CopyTable, table, template);

  const rest = new List<TableItem>();
  for (let index = 0; index < items.length; index++) {
    const item = items.at(index);
    if (values.at(keys.indexOf(keyConstantOf(item))) == NONE) rest.push(item);
  }
  return rest;
}

function keyConstantOf(named: TableItem): i32 {
  return constants.value(literalIn(named.key!)!);
}

function emitSizedTable(items: List<TableItem>, table: i32): void {
  let arrayItems = countOf(items, ItemKind.Positional);
  if (arrayItems == 0) arrayItems = sequenceLength(items);
  // SETLIST makes room for whatever a final `...` brings, which may be nothing.
  const endsInVarargs = !items.last.key && items.last.value.kind == Kind.Varargs;
  emitNewTable(table, arrayItems - i32(endsInVarargs), items.length - arrayItems);
}

/** `{ [1] = a, [2] = b }` is an array, if those are all the bracketed keys. Otherwise zero. */
function sequenceLength(items: List<TableItem>): i32 {
  let length = 0;
  for (let index = 0; index < items.length; index++) {
    const item = items.at(index);
    if (item.kind == ItemKind.Keyed && numberIn(item.key!.value) != f64(++length)) return 0;
  }
  return length;
}

function countOf(items: List<TableItem>, kind: ItemKind): i32 {
  let count = 0;
  for (let index = 0; index < items.length; index++) if (items.at(index).kind == kind) count++;
  return count;
}

function emitItems(node: TableConstructor, items: List<TableItem>, table: i32): void {
  const batch = frame.reserve(min(countOf(items, ItemKind.Positional), BATCH_LENGTH), node);
  const top = frame.top;
  let stored = 0;
  let waiting = 0;
  let isOpen: bool = false;
  for (let index = 0; index < items.length; index++) {
    const key = items.at(index).key;
    const value = items.at(index).value;
    code.at(value);
    emitCoverage(2);
    // Items take effect in the order they are written, which matters when keys collide.
    if (waiting == BATCH_LENGTH || (key && waiting > 0)) {
      emitBatch(table, batch, waiting, stored);
      stored += waiting;
      waiting = 0;
    }
    if (!key) emitCounter(value);
    if (key) {
      const place = prepareIndexPlace(table, key);
      emitCounter(value);
      emitStore(place, emitOperand(value));
      frame.top = top;
    } else if (index < items.length - 1) {
      emitOnTop(value, batch + waiting++);
    } else {
      isOpen = emitLast(value, batch + waiting++);
    }
  }
  if (waiting > 0) emitBatch(table, batch, isOpen ? OPEN : waiting, stored);
}

function emitBatch(table: i32, batch: i32, count: i32, stored: i32): void {
  code.emit(Op.SetList, table, batch, countOperand(count));
  code.emitWord(stored + 1);
}
