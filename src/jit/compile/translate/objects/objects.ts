// What all the instructions that touch heap objects have in common.

import { POINTER_SIZE, type Field } from "../../../../bridge/heap.ts";
import { ADDRESS_OF, Layout, SIZE_OF } from "../../../../generated/layout.ts";
import { KEY_TAG_MASK, ShapeKind, TableFlag, Tag, type Metamethod } from "../../../../abi/tags.ts";
import type { Node } from "../../ir/graph.ts";
import { Alias, aliasOf } from "../../ir/memory.ts";
import type { Builder } from "../builder/builder.ts";
import {
  loadValue,
  object,
  storeValue,
  tagOf,
  type AnyValue,
  type ObjectValue,
  type Value,
} from "../builder/values.ts";

export function fieldOf(b: Builder, field: Field, owner: ObjectValue): Node {
  return b.get(field, owner.node, owner.proof);
}

/** Needs no branch for a missing metatable: memory near zero reads as zeros. */
export function lacksMetamethod(b: Builder, table: ObjectValue, event: Metamethod): Node {
  const shape = b.get(Layout.Table.shape, fieldOf(b, Layout.Table.metatable, table));
  return b.not(b.op("i32.and", b.get(Layout.Shape.metamethods, shape), 1 << event));
}

/** The metatable that all strings share, checked not to have this metamethod. */
export function stringMetatableLacking(b: Builder, event: Metamethod): Node {
  const metatable = b.load(
    { alias: aliasOf(Layout.Table.metatable), offset: Tag.String * POINTER_SIZE, width: "i32" },
    b.i32(ADDRESS_OF.TYPE_METATABLES),
  );
  const shape = b.get(Layout.Table.shape, metatable);
  b.check(b.not(b.op("i32.and", b.get(Layout.Shape.metamethods, shape), 1 << event)));
  return metatable;
}

export function expectWritable(b: Builder, table: ObjectValue): void {
  b.check(b.not(b.op("i32.and", fieldOf(b, Layout.Table.flags, table), TableFlag.Frozen)));
}

export function nodeAddress(b: Builder, hash: Node, index: Node): Node {
  return b.offset(
    b.offset(hash, b.op("i32.shl", index, Math.log2(SIZE_OF.Node))),
    SIZE_OF.HashPart,
  );
}

export function holdsString(b: Builder, node: Node, string: Node, anchor?: Node): Node {
  return holdsObject(b, node, Tag.String, string, anchor);
}

function holdsObject(b: Builder, node: Node, tag: Tag, key: Node, anchor?: Node): Node {
  const part = ({ offset }: Field): Node =>
    b.load({ alias: Alias.entry, offset, width: "i32" }, node, anchor);
  const hasTag = b.op("i32.eq", b.op("i32.and", part(Layout.Node.link), KEY_TAG_MASK), tag);
  return b.all(b.op("i32.eq", part(Layout.Node.keyPayload), key), hasTag);
}

/** Gives `atHome` the key's home node, with the offset that a layout has there, if the key is in it. */
export function findInLayout(
  b: Builder,
  hash: Node,
  key: ObjectValue,
  atHome: (offset: Node, node: Node) => Node,
  elsewhere: () => Node,
): Node {
  const node = nodeAddress(
    b,
    hash,
    b.op("i32.and", fieldOf(b, Layout.HeapObject.hash, key), b.get(Layout.HashPart.mask, hash)),
  );
  const slot = (): Node => {
    const offset = b.load(
      { alias: Alias.entry, offset: Layout.Node.payload.offset, width: "i32" },
      node,
      b.block.anchor,
    );
    return atHome(offset, node);
  };
  return b.choose(holdsObject(b, node, key.tag, key.node), slot, elsewhere);
}

export function isDictionaryShape(b: Builder, shape: Node): Node {
  return b.op("i32.eq", b.get(Layout.Shape.flags, shape), ShapeKind.Dictionary);
}

export function isNotNil(b: Builder, value: Value): Node {
  return b.op("i32.ne", tagOf(b, value), Tag.Nil);
}

/** A new object with its header set. */
export function allocateObject(b: Builder, tag: Tag, size: number, count: number): ObjectValue {
  return initializeObject(b, b.immediate("allocate", "i32", size), tag, count);
}

export function initializeObject(b: Builder, node: Node, tag: Tag, count: number): ObjectValue {
  b.set(Layout.HeapObject.kind, node, tag);
  b.set(Layout.HeapObject.color, node, 0);
  b.set(Layout.HeapObject.flags, node, 0);
  b.set(Layout.HeapObject.count, node, count);
  b.set(Layout.HeapObject.hash, node, 0);
  return object(tag, node);
}

function isMarked(b: Builder, owner: ObjectValue): Node {
  return b.op(
    "i32.and",
    fieldOf(b, Layout.HeapObject.color, owner),
    b.getState(Layout.State.barrierColor),
  );
}

/** The write barrier for a reference that `owner` has been given. */
export function referenceBarrier(b: Builder, owner: ObjectValue, referent: Node): void {
  b.when(isMarked(b, owner), () => b.callCore("shade", [], referent));
}

export function valueBarrier(b: Builder, owner: ObjectValue, value: Value): void {
  if (value.kind === "object") return referenceBarrier(b, owner, value.node);
  if (value.kind !== "any") return;
  b.when(isMarked(b, owner), () =>
    b.callCore("shadeValue", [], tagOf(b, value), b.op("i32.wrap", value.payload)),
  );
}

/**
 * Says whether storing the value takes a barrier. Where feedback has never seen an object stored,
 * a check takes the barrier's place, which keeps its call out of the loop.
 */
export function needsBarrier(b: Builder, value: Value, hasStoredObjects: boolean): boolean {
  if (value.kind !== "any" || hasStoredObjects || !b.skipsColdCode) return true;
  b.check(b.op("i32.lt_u", tagOf(b, value), Tag.String));
  return false;
}

export function scratchAddress(b: Builder, index: number): Node {
  return b.i32(ADDRESS_OF.SCRATCH_VALUES + index * SIZE_OF.Value);
}

/** Puts a value where a core function can be given its address. */
export function passByAddress(b: Builder, index: number, value: Value): Node {
  const address = scratchAddress(b, index);
  storeValue(b, Alias.scratch, address, 0, value);
  return address;
}

export function loadScratch(b: Builder, index: number): AnyValue {
  return loadValue(b, Alias.scratch, scratchAddress(b, index));
}
