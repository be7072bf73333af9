// Where a constant key's value is in a table, by the shapes that an instruction has met.

import type { Field } from "../../../../bridge/heap.ts";
import { Op, type Instruction } from "../../../../decoder/index.ts";
import { ADDRESS_OF, Layout, SIZE_OF } from "../../../../generated/layout.ts";
import type { Node } from "../../ir/graph.ts";
import { Alias } from "../../ir/memory.ts";
import { type Link, type ShapeProfile } from "../../profile.ts";
import type { Builder } from "../builder/builder.ts";
import { fieldOf, holdsString, isDictionaryShape, nodeAddress } from "./objects.ts";
import { type ObjectValue, type Value } from "../builder/values.ts";

/** An access with more shapes than this asks the core. */
export const MAX_INLINE_SHAPES = 6;

type Placed = Pick<ShapeProfile, "shape" | "offset">;

function isGlobal({ op }: Instruction): boolean {
  return op === Op.GetGlobal || op === Op.SetGlobal;
}

export function receiverOf(b: Builder, instruction: Instruction): Value {
  return isGlobal(instruction) ? b.environment() : b.read(instruction.b);
}

export function keyOf(b: Builder, { aux }: Instruction): Link {
  return b.scope.profile.constants[aux]!.link!;
}

export function shapesAt(b: Builder, depth: number): ShapeProfile[] {
  return (b.site.shapes ?? []).filter((shape) => shape.depth === depth);
}

/** Whether a table of any of these shapes may have the key itself. */
export function mayBeOwn(shapes: readonly ShapeProfile[]): boolean {
  return shapes.some(({ offset, isDictionary }) => isDictionary || offset !== undefined);
}

export function isOneOf(b: Builder, shape: Node, candidates: readonly Placed[]): Node {
  return b.any(...candidates.map((candidate) => b.op("i32.eq", shape, b.link(candidate.shape))));
}

/** The offset of the field, given one of these shapes, which all have it. */
export function offsetAmong(b: Builder, shape: Node, [first, ...others]: readonly Placed[]): Node {
  return others
    .filter((other) => other.offset !== first!.offset)
    .reduce(
      (rest, other) => b.select(isOneOf(b, shape, [other]), b.i32(other.offset!), rest),
      b.i32(first!.offset!),
    );
}

export function fieldAddress(
  b: Builder,
  table: ObjectValue,
  shape: Node,
  having: readonly ShapeProfile[],
): Node {
  const offset = offsetAmong(b, shape, having);
  return b.offset(fieldOf(b, Layout.Table.storage, table), offset);
}

/** The key's slot in a dictionary, tried first in the node where the instruction last found it. */
export function dictionarySlot(
  b: Builder,
  table: ObjectValue,
  key: Link,
  { shape }: ShapeProfile,
): [address: Node, anchor: Node] {
  const anchor = b.check(b.op("i32.eq", fieldOf(b, Layout.Table.shape, table), b.link(shape)));
  const instruction = b.instructionAddress(b.link(b.scope.profile.instructions), b.scope.pc);
  const hash = fieldOf(b, Layout.Table.storage, table);
  const hint = b.op(
    "i32.and",
    b.get(Layout.Instruction.operand, instruction),
    b.get(Layout.HashPart.mask, hash, anchor),
  );
  const node = nodeAddress(b, hash, hint);
  const isThere = holdsString(b, node, b.link(key), anchor);
  return [
    b.choose(
      isThere,
      () => node,
      () => b.callCore("findHinted", [], instruction, table.node),
    ),
    anchor,
  ];
}

/**
 * The key's slot in a table of any shape, if it is in its home node or the next of that ring; else `ABSENT`.
 * It takes no branch, since a site that meets many shapes would mispredict each.
 */
export function probeForField(b: Builder, table: ObjectValue, key: Link): Node {
  const shape = fieldOf(b, Layout.Table.shape, table);
  const storage = fieldOf(b, Layout.Table.storage, table);
  const isDictionary = isDictionaryShape(b, shape);
  const hash = b.select(isDictionary, storage, b.get(Layout.Shape.layout, shape));
  const part = (node: Node, { offset }: Field): Node =>
    b.load({ alias: Alias.entry, offset, width: "i32" }, node);
  const position = b.op(
    "i32.and",
    b.get(Layout.HeapObject.hash, b.link(key)),
    b.get(Layout.HashPart.mask, hash),
  );
  const home = nodeAddress(b, hash, position);
  const next = b.offset(home, b.op("i32.and", part(home, Layout.Node.link), -SIZE_OF.Node));
  const node = b.select(
    b.op("i32.eq", part(home, Layout.Node.keyPayload), b.link(key)),
    home,
    next,
  );
  const slot = b.select(isDictionary, node, b.offset(storage, part(node, Layout.Node.payload)));
  return b.select(holdsString(b, node, b.link(key)), slot, b.i32(ADDRESS_OF.ABSENT));
}

/** A site meets both kinds if some of its objects were copied key by key. */
export function byKindOfTable(
  b: Builder,
  table: ObjectValue,
  shapes: readonly ShapeProfile[],
  forDictionary: (dictionary: ShapeProfile) => void,
  forShapes: (others: readonly ShapeProfile[]) => void,
): void {
  const dictionary = shapes.find((shape) => shape.isDictionary);
  const others = shapes.filter((shape) => shape !== dictionary);
  if (!dictionary) return forShapes(others);
  if (others.length === 0) return forDictionary(dictionary);
  b.either(
    isOneOf(b, fieldOf(b, Layout.Table.shape, table), [dictionary]),
    () => forDictionary(dictionary),
    () => forShapes(others),
  );
}
