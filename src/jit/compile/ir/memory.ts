// What the optimiser knows about memory. Each access names an alias class, and accesses of different
// classes never overlap. A class `group:member` is also overwritten by whatever writes `group`.

import type { Field } from "../../../bridge/heap.ts";
import { Layout } from "../../../generated/layout.ts";
import type { Type } from "./operators.ts";

export type Width = Type | "u8" | "i8" | "u16" | "i16";

export interface Access {
  readonly alias: string;
  readonly offset: number;
  readonly width: Width;
}

export const Alias = {
  /** Registers, by slot, while no closure shares them. */
  stack: "stack",
  /** Shared variables, open or closed. */
  cell: "cell",
  /** Values under string keys, by key. */
  field: "field",
  /** Values under any other key. */
  element: "element",
  /** A value under a key of any type, which every write to a table may change. */
  entry: "entry",
  varargs: "varargs",
  upvalue: "upvalue",
  buffer: "buffer",
  /** String contents and the core's tables of names. */
  constant: "constant",
  /** The values that compiled code passes to the core by address. */
  scratch: "scratch",
} as const;

/** The classes that something overwrites. */
export type Writes = readonly string[] | "everything";

const { HeapObject, Table, Shape, State } = Layout;

/** What adding a key to a table may change. */
export const TABLE_WRITES: Writes = [
  Alias.field,
  Alias.element,
  Alias.entry,
  Table.shape.name,
  Table.storage.name,
  Table.array.name,
  Table.arraySize.name,
  Table.boundary.name,
  Layout.HashPart.mask.name,
  Layout.HashPart.size.name,
  HeapObject.count.name,
];

/** What an interrupt may change, when the loop is allowed to go on after it. */
export const INTERRUPT_WRITES: Writes = [
  HeapObject.color.name,
  State.barrierColor.name,
  State.top.name,
  State.fuelFloor.name,
];

/** Set when their object is made, and never again. */
const IMMUTABLE: ReadonlySet<string> = new Set([
  Alias.upvalue,
  Alias.constant,
  Layout.Closure.code.name,
  Layout.LuauString.length.name,
  Layout.Buffer.length.name,
  Layout.LuauRecord.schema.name,
  Layout.ShapeTable.schema.name,
  Layout.Schema.name.name,
  Shape.metamethods.name,
  Shape.indexOffset.name,
  Shape.hashSize.name,
]);

export function isImmutable(alias: string): boolean {
  return IMMUTABLE.has(alias);
}

export function groupOf(alias: string): string {
  const colon = alias.indexOf(":");
  return colon < 0 ? alias : alias.slice(0, colon);
}

const TABLE_CONTENTS: readonly string[] = [Alias.field, Alias.element, Alias.entry];

function isTableContents(group: string): boolean {
  return TABLE_CONTENTS.includes(group);
}

/** The groups that have a class which may overlap this one. */
export function groupsAround(alias: string): readonly string[] {
  if (alias === Alias.entry) return TABLE_CONTENTS;
  const group = groupOf(alias);
  return isTableContents(group) ? [group, Alias.entry] : [group];
}

export function isHeapValue(alias: string): boolean {
  return alias === Alias.cell || isTableContents(groupOf(alias));
}

export function mayOverlap(first: string, second: string): boolean {
  if (first === second) return true;
  return includes(first, second) || includes(second, first);
}

function includes(whole: string, part: string): boolean {
  if (whole === Alias.entry) return isTableContents(groupOf(part));
  return part[whole.length] === ":" && part.startsWith(whole);
}

export function overwrites(writes: Writes, alias: string): boolean {
  if (isImmutable(alias)) return false;
  return writes === "everything" || writes.some((written) => mayOverlap(written, alias));
}

const FIELD_WIDTHS: Record<Field["type"], Width> = {
  u8: "u8",
  u16: "u16",
  i16: "i16",
  i32: "i32",
  u32: "i32",
  u64: "i64",
  f64: "f64",
};

export function accessOf(field: Field): Access {
  return { alias: field.name, offset: field.offset, width: FIELD_WIDTHS[field.type] };
}

export const BYTES_OF: Record<Width, number> = {
  u8: 1,
  i8: 1,
  u16: 2,
  i16: 2,
  i32: 4,
  f32: 4,
  i64: 8,
  f64: 8,
  v128: 16,
};

export function typeOfWidth(width: Width): Type {
  return BYTES_OF[width] < BYTES_OF.i32 ? "i32" : (width as Type);
}
