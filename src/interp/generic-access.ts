// Accesses by constant key, for compiled code that does not speculate. It is never compiled again, so these
// note nothing, and keep entries of their own in the lookup cache. They call no Luau code and raise no error.

import { MAX_METAMETHOD_CHAIN } from "../abi/limits";
import { Metamethod, NO_FIELD } from "../abi/tags";
import { valueBarrier } from "../heap/gc/marking";
import { Instruction } from "../heap/objects/instruction";
import { findLookup, homeLookup, Lookup, rememberLookup } from "../heap/objects/lookup-cache";
import { findMetamethod } from "../heap/objects/metatables";
import { searchFieldOffset, Shape } from "../heap/objects/shape";
import { searchField, setShape, Table } from "../heap/objects/table";
import { growFields } from "../heap/objects/table-growth";
import { ABSENT, Value } from "../heap/objects/value";
import { trySetField } from "./indexing";
import { hintedNode, holdsKeyOf } from "./instructions/field-caches";
import { canAddField } from "./instructions/field-writes";

/** `tryGetField` for the instruction's key. The first time it gives up, so that the slow path fills the inline cache. */
export function tryGetFieldAt(pc: Instruction, table: Table): Value | null {
  if (!pc.fieldCache.observations) return null;
  for (let links = 0; links < MAX_METAMETHOD_CHAIN; links++) {
    const slot = ownSlot(pc, table);
    const metatable = table.metatable;
    if (!slot.isNil || !metatable) return slot;
    const indexOffset = metatable.shape.indexOffset;
    const handler =
      indexOffset != NO_FIELD
        ? metatable.fieldAt(indexOffset)
        : findMetamethod(metatable, Metamethod.Index);
    if (!handler.isTable) return handler.isNil ? slot : null;
    table = handler.table;
  }
  return null;
}

/** The same for `trySetField`. */
export function trySetFieldAt(pc: Instruction, table: Table, value: Value): bool {
  const shape = table.shape;
  const lookup = lookUp(pc, shape);
  if (!lookup.shape) return pc.fieldCache.observations != null && setAndRemember(pc, table, value);
  const extended = lookup.extended;
  const offset = lookup.offset;
  if (extended ? !canAddField(table) : table.fieldAt(offset).isNil)
    return trySetField(table, pc.key, value);
  if (extended) {
    if (extended.count > table.count) growFields(table, extended);
    setShape(table, extended);
  }
  table.fieldAt(offset).set(value);
  valueBarrier(table, value);
  return true;
}

/** @inline */
function ownSlot(pc: Instruction, table: Table): Value {
  if (table.isDictionary) {
    const node = hintedNode(pc, table);
    return holdsKeyOf(pc, node) ? node.value : searchField(table, pc.key);
  }
  const lookup = lookUp(pc, table.shape);
  const offset = lookup.shape ? lookup.offset : rememberOffset(pc, table.shape);
  return offset == NO_FIELD ? ABSENT : table.fieldAt(offset);
}

/** @inline */
function lookUp(pc: Instruction, shape: Shape): Lookup {
  const lookup = homeLookup(shape, siteOf(pc));
  return lookup.isFor(shape, siteOf(pc)) ? lookup : findLookup(shape, siteOf(pc));
}

/**
 * The interpreter's sites lie in the instruction's first word.
 * @inline
 */
function siteOf(pc: Instruction): usize {
  return pc.plus(1).address;
}

/** @noinline */
function rememberOffset(pc: Instruction, shape: Shape): i32 {
  const offset = searchFieldOffset(shape, pc.key);
  rememberLookup(shape, siteOf(pc), offset, null);
  return offset;
}

/** @noinline */
function setAndRemember(pc: Instruction, table: Table, value: Value): bool {
  const shape = table.shape;
  if (!trySetField(table, pc.key, value)) return false;
  if (table.isDictionary) return true;
  const extended: Shape | null = table.shape == shape ? null : table.shape;
  const offset = searchFieldOffset(table.shape, pc.key);
  const isRepeatable = !extended || (extended.parent == shape && table.arraySize == 0);
  if (offset != NO_FIELD && isRepeatable) rememberLookup(shape, siteOf(pc), offset, extended);
  return true;
}
