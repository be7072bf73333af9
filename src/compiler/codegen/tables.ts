// How a table is first sized and filled decides its order of traversal and its length when it has
// holes. Scripts depend on both, so each choice here has to be the one that upstream makes.

import { Op } from "../../decoder/index.ts";
import { countOperand, fitsD, hashSizeOperand, OPEN } from "../bytecode/words.ts";
import type { TableConstructor, TableItem } from "../syntax/tree.ts";
import type { Builder } from "./builder.ts";
import { emitOnTop, emitOperand, Target } from "./expressions.ts";
import { emitLast } from "./lists.ts";
import { emitStore, prepareIndexPlace } from "./places.ts";

export const MAX_TEMPLATE_FIELDS = 32;
/** Positional items wait in registers, and are stored this many at a time. */
const BATCH_LENGTH = 16;

export function emitTable(
  builder: Builder,
  node: TableConstructor,
  register: number,
  target: Target,
): void {
  if (node.items.length === 0) {
    const size = builder.unit.tableSizes?.get(node);
    return emitNewTable(builder, register, size?.arrayLength ?? 0, size?.fields.size ?? 0);
  }
  const table = target === Target.Scratch ? register : builder.frame.reserve(1, node);
  let items = emitTemplate(builder, node.items, table);
  if (!items) {
    items = node.items;
    emitSizedTable(builder, items, table);
  }
  emitItems(builder, node, items, table);
  if (table !== register) builder.code.emit(Op.Move, register, table);
}

export function emitNewTable(
  { code }: Builder,
  register: number,
  arrayLength: number,
  hashEntries: number,
): void {
  code.emit(Op.NewTable, register, hashSizeOperand(hashEntries));
  code.emitWord(arrayLength);
}

/**
 * A table of named fields is copied from a template that already has the constant ones. Returns
 * the items that are still to be stored, or undefined if a template will not do.
 */
function emitTemplate(
  builder: Builder,
  items: readonly TableItem[],
  table: number,
): readonly TableItem[] | undefined {
  const { constants, facts } = builder;
  if (items.length > MAX_TEMPLATE_FIELDS || !items.every((item) => item.kind === "named")) {
    return undefined;
  }
  // A repeated name takes its last constant, unless any of its values has to be computed.
  const values = new Map<number, number | undefined>();
  const keys = items.map((item) => {
    const key = constants.value(item.key.value);
    const value = facts.valueOf(item.value);
    const constant = value === undefined ? undefined : constants.value(value);
    if (!values.has(key) || values.get(key) !== undefined) values.set(key, constant);
    return key;
  });
  const template = constants.template([...values].map(([key, value]) => ({ key, value })));
  if (!fitsD(template)) return undefined;
  builder.code.emitD(Op.CopyTable, table, template);
  return items.filter((_, index) => values.get(keys[index]!) === undefined);
}

function emitSizedTable(builder: Builder, items: readonly TableItem[], table: number): void {
  const positionalCount = countOf(items, "positional");
  // `{ [1] = a, [2] = b }` is an array, if those are all the bracketed keys and nothing else is.
  const keyed = items.filter((item) => item.kind === "keyed");
  const isSequence =
    positionalCount === 0 &&
    keyed.every(({ key }, index) => builder.facts.valueOf(key) === index + 1);
  const arrayItems = isSequence ? keyed.length : positionalCount;
  // SETLIST makes room for whatever a final `...` brings, which may be nothing.
  const last = items.at(-1)!;
  const endsInVarargs = last.kind === "positional" && last.value.kind === "varargs";
  emitNewTable(builder, table, arrayItems - Number(endsInVarargs), items.length - arrayItems);
}

function countOf(items: readonly TableItem[], kind: TableItem["kind"]): number {
  return items.reduce((count, item) => (item.kind === kind ? count + 1 : count), 0);
}

function emitItems(
  builder: Builder,
  node: TableConstructor,
  items: readonly TableItem[],
  table: number,
): void {
  const { code, frame } = builder;
  const batch = frame.reserve(Math.min(countOf(items, "positional"), BATCH_LENGTH), node);
  const top = frame.top;
  let stored = 0;
  let waiting = 0;
  let isOpen = false;

  function storeBatch(): void {
    if (waiting === 0) return;
    code.emit(Op.SetList, table, batch, countOperand(isOpen ? OPEN : waiting));
    code.emitWord(stored + 1);
    stored += waiting;
    waiting = 0;
  }

  for (let index = 0; index < items.length; index++) {
    const { key, value } = items[index]!;
    builder.at(value);
    if (builder.settings.coverageLevel >= 2) code.emit(Op.Coverage);
    // Items take effect in the order they are written, which matters when keys collide.
    if (key || waiting === BATCH_LENGTH) storeBatch();
    if (key) {
      const place = prepareIndexPlace(builder, table, key);
      emitStore(builder, place, emitOperand(builder, value));
      frame.top = top;
    } else if (index < items.length - 1) {
      emitOnTop(builder, value, batch + waiting++);
    } else {
      isOpen = emitLast(builder, value, batch + waiting++);
    }
  }
  storeBatch();
}
