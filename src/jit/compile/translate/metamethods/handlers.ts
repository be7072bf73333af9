// Finds a metamethod, by the metatables in which the instruction has found it before.

import { Layout } from "../../../../generated/layout.ts";
import { MAX_OBSERVATIONS } from "../../../../abi/feedback.ts";
import { Tag, type Metamethod } from "../../../../abi/tags.ts";
import type { Node } from "../../ir/graph.ts";
import { Alias, fieldAlias } from "../../ir/memory.ts";
import type { MetatableProfile } from "../../profile.ts";
import type { Builder } from "../builder/builder.ts";
import { knownTag, loadValue, object, type ObjectValue, type Value } from "../builder/values.ts";
import { findSlot } from "../objects/elements.ts";
import { isOneOf, offsetAmong } from "../objects/fields.ts";
import { fieldOf } from "../objects/objects.ts";

/** An instruction's way through a metamethod. */
export interface Overload {
  /** Whether the instruction has gone no other way, as far as feedback tells. */
  readonly isOnlyWay: boolean;
  /** It makes its checks, and then does the whole of the instruction. */
  translate(): void;
}

/** What the metatables that an instruction has met have in common. */
export interface Owners {
  readonly tag: Tag;
  readonly event: Metamethod;
  readonly metatables: readonly MetatableProfile[];
}

/** Nothing if they differ in that, or if `operand` is known to be of another type. */
export function ownersLike(b: Builder, operand: Value): Owners | undefined {
  const metatables = b.site.metatables!;
  const { owner: tag, event } = metatables[0]!;
  const areAlike = metatables.every((known) => known.owner === tag && known.event === event);
  return areAlike && tag !== undefined && (knownTag(operand) ?? tag) === tag
    ? { tag, event, metatables }
    : undefined;
}

/** Whether a check of the metatable's shape finds the metamethod, and shows which others it lacks. */
export function haveKnownShapes({ metatables }: Owners): boolean {
  return (
    metatables.length < MAX_OBSERVATIONS && metatables.every(({ offset }) => offset !== undefined)
  );
}

/** The value that the owner's metatable has for the event. */
export function metafieldOf(b: Builder, owner: ObjectValue, owners: Owners): Value {
  const { metatables, tag } = owners;
  const { key } = metatables[0]!;
  const field = tag === Tag.Userdata ? Layout.Userdata.metatable : Layout.Table.metatable;
  const metatable = fieldOf(b, field, owner);
  if (!haveKnownShapes(owners)) {
    const table = object(Tag.Table, metatable, b.check(metatable));
    return loadEntry(b, findSlot(b, table, object(Tag.String, b.link(key))));
  }
  // Memory near zero reads as zeros, which are no shape.
  const shape = b.get(Layout.Table.shape, metatable);
  const anchor = b.check(isOneOf(b, shape, metatables));
  const address = b.offset(
    b.get(Layout.Table.storage, metatable),
    offsetAmong(b, shape, metatables),
  );
  return loadValue(b, fieldAlias(key), address, 0, anchor);
}

export function handlerOf(b: Builder, owner: ObjectValue, owners: Owners): ObjectValue {
  return b.expectObject(metafieldOf(b, owner, owners), Tag.Function);
}

export function loadEntry(b: Builder, address: Node): Value {
  return loadValue(b, Alias.entry, address, 0, b.block.anchor);
}
