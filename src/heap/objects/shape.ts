// A shape says which string keys a table has and where their values are. Shapes form trees: each
// knows its parent and the one step that leads from it. Links to children are weak.
//
// A shape also stands for the hash part that upstream would have built by the same steps. That hash
// part, the layout, is worked out on demand by replaying the steps; it then serves lookups that no
// inline cache answers, and traversal.

import { canAllocate } from "../gc/allocator";
import { ceilLog2 } from "../bytes";
import {
  copyHashPart,
  EMPTY_HASH,
  findStringKey,
  HashPart,
  hashSizeFor,
  newHashPart,
} from "./hash-part";
import { FIXED_SHAPE_COUNT, MAX_SHAPE_CHILDREN, MAX_SHAPE_FIELDS } from "../../abi/limits";
import { blockBarrier } from "../gc/marking";
import { PAGE_SIZE } from "../gc/pages";
import { HeapObject, newObject } from "./object";
import { addEntriesOf, addKey } from "./placement";
import { hashAsKey, LuauString } from "./string";
import { Metamethod, NO_FIELD, ShapeKind, Tag } from "../../abi/tags";
import { ABSENT, Value, VALUE_SIZE } from "./value";

/** `flags` is the `ShapeKind` and `count` the number of fields. */
@unmanaged
export class Shape extends HeapObject {
  parent: Shape | null;
  /** The field that this shape adds. */
  key: LuauString | null;
  /** Its nodes hold each field's offset where a table's would hold the value. */
  layout: HashPart | null;
  /** A bit for each `Metamethod` that is a field, or may be one. */
  metamethods: u32;
  /** The offset of `__index`, which method calls need at once; else `NO_FIELD`. */
  indexOffset: i32;
  /** The size of the layout. */
  hashSize: u16;
  /** The most fields that a descendant has: an estimate of how far a table will grow. */
  expectedCount: u16;
  firstChild: Shape | null;
  nextSibling: Shape | null;
  /** The answer of `rehashedShape`, once known. */
  rehashed: Shape | null;
  nextScanned: Shape | null;
  /** A Bloom filter of its keys, so that a search along `__index` tables passes most of them at once. */
  keyFilter: u64;

  @inline mayHave(event: Metamethod): bool {
    return (this.metamethods & (1 << event)) != 0;
  }
  @inline mayHaveKey(key: LuauString): bool {
    return ((this.keyFilter >> u64(key.hash)) & 1) != 0;
  }
  /** Whether upstream would rehash to add a field. */
  @inline get isFull(): bool {
    return u16(this.count) == this.hashSize;
  }
  /** The offset of the field that this shape adds. */
  @inline get lastOffset(): i32 {
    return (i32(this.count) - 1) * i32(VALUE_SIZE);
  }
}

/** More than the pages that replaying any shape can take. */
const ROOM_FOR_REPLAY: usize = 16 * PAGE_SIZE;

export const FIXED_SHAPES = memory.data(FIXED_SHAPE_COUNT * sizeof<usize>(), 16);

/** @inline */
function fixedShape(index: i32): Shape {
  return load<Shape>(FIXED_SHAPES + usize(index) * sizeof<usize>());
}

/**
 * The shape of a new table with room for `count` fields, at most `MAX_SHAPE_FIELDS`.
 * @inline
 */
export function rootShape(count: i32): Shape {
  return fixedShape(count == 0 ? 0 : ceilLog2(count) + 1);
}

/** @inline */
export function dictionaryShape(): Shape {
  return fixedShape(FIXED_SHAPE_COUNT - 1);
}

/** Where the fields of schemas start. */
export function recordRoot(): Shape {
  return fixedShape(FIXED_SHAPE_COUNT - 2);
}

export function initializeShapes(): void {
  for (let index = 0; index < FIXED_SHAPE_COUNT; index++) {
    const shape = newRootShape();
    shape.hashSize = u16((i32(1) << index) >> 1);
    store<Shape>(FIXED_SHAPES + usize(index) * sizeof<usize>(), shape);
  }
  recordRoot().hashSize = 0;
  dictionaryShape().flags = u8(ShapeKind.Dictionary);
  dictionaryShape().metamethods = u32.MAX_VALUE;
  dictionaryShape().keyFilter = u64.MAX_VALUE;
}

/** The start of a tree of its own, which has room for any fields. */
export function newRootShape(): Shape {
  return newShape(ShapeKind.Root, null);
}

function newShape(kind: ShapeKind, parent: Shape | null): Shape {
  const shape = newObject<Shape>(Tag.Shape, offsetof<Shape>());
  initializeShape(shape, kind, parent);
  return shape;
}

export function initializeShape(shape: Shape, kind: ShapeKind, parent: Shape | null): void {
  shape.flags = u8(kind);
  shape.parent = parent;
  shape.key = null;
  shape.layout = null;
  shape.firstChild = null;
  shape.rehashed = null;
  shape.count = parent ? parent.count : 0;
  shape.expectedCount = shape.count;
  shape.metamethods = parent ? parent.metamethods : 0;
  shape.keyFilter = parent ? parent.keyFilter : 0;
  shape.indexOffset = parent ? parent.indexOffset : NO_FIELD;
  shape.hashSize = parent ? parent.hashSize : 0;
  shape.nextSibling = parent ? parent.firstChild : null;
  if (parent) parent.firstChild = shape;
}

/** The shape with one more field, or null if the table had better become a dictionary. */
export function extendedShape(parent: Shape, key: LuauString): Shape | null {
  let children = 0;
  for (let child = parent.firstChild; child; child = child!.nextSibling, children++) {
    if (child.key == key) return child;
  }
  if (i32(parent.count) == MAX_SHAPE_FIELDS || children >= MAX_SHAPE_CHILDREN) return null;

  const shape = newShape(ShapeKind.Field, parent);
  hashAsKey(key);
  shape.key = key;
  shape.keyFilter |= u64(1) << u64(key.hash);
  shape.count++;
  if (parent.isFull) shape.hashSize = u16(hashSizeFor(shape.count));
  if (key.count != 0) shape.metamethods |= 1 << (i32(key.count) - 1);
  if (i32(key.count) - 1 == Metamethod.Index) shape.indexOffset = shape.lastOffset;
  for (let ancestor: Shape | null = shape; ancestor; ancestor = ancestor.parent) {
    ancestor.expectedCount = max(ancestor.expectedCount, u16(shape.count));
  }
  return shape;
}

export function frozenShape(parent: Shape): Shape {
  for (let child = parent.firstChild; child; child = child!.nextSibling) {
    if (child.flags == ShapeKind.Frozen) return child;
  }
  return newShape(ShapeKind.Frozen, parent);
}

/**
 * The shape after the array part has grown. Upstream rebuilds the hash part then, which may reorder
 * it. The order soon repeats, so a table that keeps growing moves among a few shapes.
 */
export function rehashedShape(shape: Shape): Shape {
  if (shape.count == 0) return rootShape(0);
  const known = shape.rehashed;
  if (known) return known;

  const layout = rebuilt(layoutOf(shape), shape.count);
  let result = shape;
  while (!isSameLayout(layoutOf(result), layout)) {
    if (result.flags != ShapeKind.Rehashed) {
      result = newShape(ShapeKind.Rehashed, shape);
      result.hashSize = u16(layout.size);
      result.layout = layout;
      break;
    }
    result = result.parent!;
  }
  shape.rehashed = result;
  return result;
}

function isSameLayout(left: HashPart, right: HashPart): bool {
  if (left.size != right.size || left.searched != right.searched) return false;
  for (let index = 0; index < left.size; index++) {
    if (left.nodeAt(index).keyPayload != right.nodeAt(index).keyPayload) return false;
  }
  return true;
}

/**
 * The offset of the field among a table's values, or `NO_FIELD`.
 * @inline
 */
export function fieldOffset(shape: Shape, key: LuauString): i32 {
  const entry = findStringKey(layoutOf(shape), key);
  return entry == ABSENT ? NO_FIELD : i32(entry.payload);
}

/** The same without building a layout, for shapes that tables only pass through. */
export function searchFieldOffset(shape: Shape, key: LuauString): i32 {
  if (!shape.mayHaveKey(key)) return NO_FIELD;
  if (shape.layout) return fieldOffset(shape, key);
  for (let step: Shape | null = shape; step; step = step.parent) {
    if (step.key == key) return step.lastOffset;
  }
  return NO_FIELD;
}

/** @inline */
export function layoutOf(shape: Shape): HashPart {
  const layout = shape.layout;
  return layout ? layout : buildLayout(shape);
}

/**
 * For a shape whose fields are overwritten, so that tables do not only pass through it. Compiled code looks in its
 * layout. With memory at its end, a script must still be able to let go of what fills it.
 * @inline
 */
export function settleShape(shape: Shape): void {
  if (!shape.layout && canAllocate(ROOM_FOR_REPLAY)) buildLayout(shape);
}

export function buildLayout(shape: Shape): HashPart {
  const layout = replay(shape);
  shape.layout = layout;
  if (layout != EMPTY_HASH) blockBarrier(shape, layout.address);
  return layout;
}

const scratchKey = changetype<Value>(memory.data(16, 16));

/** A private copy of the shape's layout. */
export function replay(shape: Shape): HashPart {
  if (shape.layout) return copyHashPart(shape.layout!);
  const parent = shape.parent;
  if (!parent) return newHashPart(shape.hashSize);

  let layout = replay(parent);
  const key = shape.key;
  if (key) {
    if (parent.isFull) layout = rebuilt(layout, shape.count);
    scratchKey.setString(key);
    addKey(layout, scratchKey)!.setInteger(shape.lastOffset);
  }
  return layout;
}

function rebuilt(old: HashPart, count: i32): HashPart {
  const layout = newHashPart(count);
  addEntriesOf(layout, old, 0, false);
  return layout;
}
