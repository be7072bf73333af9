// What the optimiser knows about memory. Each access names an alias class, and accesses of different
// classes never overlap, unless one class is a group that has the other as a member.

import type { Field } from "../../../bridge/heap.ts";
import { Layout } from "../../../generated/layout.ts";
import type { Link } from "../profile.ts";
import type { Type } from "./operators.ts";

export type Width = Type | "u8" | "i8" | "u16" | "i16";

/** There is one object for each class. */
export interface Alias {
  readonly name: string;
  readonly group: Alias | undefined;
  /** In its group: the slot, or the link of the key. */
  readonly member: number | undefined;
  /** Classes that may overlap are in the same bucket, so the others need not be looked at. */
  readonly bucket: number;
}

export interface Access {
  readonly alias: Alias;
  readonly offset: number;
  readonly width: Width;
}

/** The engine would change the shape of every access for one offset that it holds as a float. */
export function newAccess(alias: Alias, offset: number, width: Width): Access {
  return { alias, offset: offset | 0, width };
}

export const BUCKET_COUNT = 16;
/** What is set when its object is made, and never again. */
export const IMMUTABLE_BUCKET = 0;
const STACK_BUCKET = 1;
const TABLE_BUCKET = 2;
/** The rest are dealt out over the buckets from this one on. */
const FIRST_OTHER_BUCKET = 3;
let otherCount = 0;

function newAlias(name: string, bucket?: number, group?: Alias, member?: number): Alias {
  bucket ??= FIRST_OTHER_BUCKET + (otherCount++ % (BUCKET_COUNT - FIRST_OTHER_BUCKET));
  return { name, group, member, bucket };
}

export const Alias = {
  /** Registers, by slot, while no closure shares them. */
  stack: newAlias("stack", STACK_BUCKET),
  /** Shared variables, open or closed. */
  cell: newAlias("cell"),
  /** Values under string keys, by key. */
  field: newAlias("field", TABLE_BUCKET),
  /** Values under any other key. */
  element: newAlias("element", TABLE_BUCKET),
  /** A value under a key of any type, which every write to a table may change. */
  entry: newAlias("entry", TABLE_BUCKET),
  varargs: newAlias("varargs"),
  upvalue: newAlias("upvalue", IMMUTABLE_BUCKET),
  buffer: newAlias("buffer"),
  /** String contents and the core's tables of names. */
  constant: newAlias("constant", IMMUTABLE_BUCKET),
  /** The values that compiled code passes to the core by address. */
  scratch: newAlias("scratch"),
} as const;

function membersOf(group: Alias): (member: number) => Alias {
  const members = new Map<number, Alias>();
  return (member) => {
    let alias = members.get(member);
    if (!alias) members.set(member, (alias = newAlias(group.name, group.bucket, group, member)));
    return alias;
  };
}

export const slotAlias: (slot: number) => Alias = membersOf(Alias.stack);
export const fieldAlias: (key: Link) => Alias = membersOf(Alias.field);

const { HeapObject, Table, Shape, State } = Layout;

const IMMUTABLE_FIELDS: readonly string[] = [
  Layout.Closure.code,
  Layout.LuauString.length,
  Layout.Buffer.length,
  Layout.LuauRecord.schema,
  Layout.ShapeTable.schema,
  Layout.Schema.name,
  Shape.metamethods,
  Shape.indexOffset,
  Shape.hashSize,
].map(({ name }) => name);

const FIELD_WIDTHS: Record<Field["type"], Width> = {
  u8: "u8",
  u16: "u16",
  i16: "i16",
  i32: "i32",
  u32: "i32",
  u64: "i64",
  f64: "f64",
};

/** By name, which a field shares with those that inherit it. */
const fieldAccesses = new Map<string, Access>();

/** Each field of the core's structs is a class of its own. */
export function accessOf({ name, offset, type }: Field): Access {
  let access = fieldAccesses.get(name);
  if (!access) {
    const alias = newAlias(name, IMMUTABLE_FIELDS.includes(name) ? IMMUTABLE_BUCKET : undefined);
    fieldAccesses.set(name, (access = { alias, offset, width: FIELD_WIDTHS[type] }));
  }
  return access;
}

export function aliasOf(field: Field): Alias {
  return accessOf(field).alias;
}

/** The classes that something overwrites. */
export type Writes = readonly Alias[] | "everything";

/** What adding a key to a table may change. */
export const TABLE_WRITES: readonly Alias[] = [
  Alias.field,
  Alias.element,
  Alias.entry,
  ...[Table.shape, Table.storage, Table.array, Table.arraySize, Table.boundary].map(aliasOf),
  ...[Layout.HashPart.mask, Layout.HashPart.size, HeapObject.count].map(aliasOf),
];

/** What an interrupt may change, when the loop is allowed to go on after it. */
export const INTERRUPT_WRITES: readonly Alias[] = [
  HeapObject.color,
  State.barrierColor,
  State.top,
  State.fuelFloor,
].map(aliasOf);

export function isHeapValue(alias: Alias): boolean {
  return alias === Alias.cell || alias.bucket === TABLE_BUCKET;
}

export function mayOverlap(first: Alias, second: Alias): boolean {
  if (first === second || first.group === second || second.group === first) return true;
  return (first === Alias.entry || second === Alias.entry) && first.bucket === second.bucket;
}

export function overwrites(writes: Writes, alias: Alias): boolean {
  if (alias.bucket === IMMUTABLE_BUCKET) return false;
  return writes === "everything" || writes.some((written) => mayOverlap(written, alias));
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
  return width === "u8" || width === "i8" || width === "u16" || width === "i16" ? "i32" : width;
}
