// `receiver[key]` in full, with metamethods. A function here that returns a value returns where it
// is, to be copied before the next call or write.

import { runtimeError } from "../heap/errors";
import { MAX_METAMETHOD_CHAIN } from "../abi/limits";
import { valueBarrier } from "../heap/gc/marking";
import { findMetamethod, metamethodOf } from "../heap/objects/metatables";
import { metamethodName } from "../heap/objects/names";
import { findRecordField } from "../heap/objects/record";
import { layoutOf } from "../heap/objects/shape";
import { LuauString } from "../heap/objects/string";
import {
  addField,
  addValue,
  findExistingField,
  rawSet,
  rawSetField,
} from "../heap/objects/table-growth";
import { findSlot, searchField, searchSlot, Table } from "../heap/objects/table";
import { Metamethod } from "../abi/tags";
import { ABSENT, rawEquals, Value } from "../heap/objects/value";
import { callWith } from "./driver";
import { frozenError, indexError, missingFieldError } from "./type-errors";

/** Where an access ends up, once it has been passed from value to value. */
@unmanaged
class Destination {
  holder: Value;
  /** In a table or a record: the key's value, which may be `ABSENT`. */
  slot: Value;
  /** The function that is to do the access instead, or nil. */
  handler: Value;
}

const destination = changetype<Destination>(memory.data(offsetof<Destination>(), 16));

export function getIndexed(receiver: Value, key: Value): Value {
  route(receiver, key, Metamethod.Index);
  const handler = destination.handler;
  return handler.isNil ? destination.slot : callWith(handler, destination.holder, key);
}

/** `isField` says that the program spelled the key out, so that a table should keep its shape. */
export function setIndexed(receiver: Value, key: Value, value: Value, isField: bool = false): void {
  route(receiver, key, Metamethod.NewIndex);
  const holder = destination.holder;
  if (!destination.handler.isNil) {
    callWith(destination.handler, holder, key, value);
  } else if (holder.isRecord) {
    destination.slot.set(value);
    valueBarrier(holder.record, value);
  } else if (holder.table.isFrozen) {
    frozenError();
  } else if (isField) {
    rawSetField(holder.table, key.string, value);
  } else {
    rawSet(holder.table, key, value);
  }
}

/**
 * Fills in `destination`. A value that lacks the key passes the access on to its `event` metamethod.
 * @inline
 */
function route(holder: Value, key: Value, event: Metamethod): void {
  let links = MAX_METAMETHOD_CHAIN;
  let next = holder;
  do {
    if (links-- == 0) runtimeError("'%s' chain too long; possible loop", metamethodName(event));
    holder = next;
    const slot = ownSlot(holder, key);
    destination.slot = slot;
    next = slot.isNil && !holder.isRecord ? metamethodOf(holder, event) : ABSENT;
  } while (!next.isNil && !next.isFunction);
  if (next.isNil && !holder.isAggregate) indexError(holder, key);
  destination.holder = holder;
  destination.handler = next;
}

/** @inline */
function ownSlot(holder: Value, key: Value): Value {
  if (holder.isTable) return findSlot(holder.table, key);
  return holder.isRecord ? recordSlot(holder, key) : ABSENT;
}

/** `table[key]` if no metamethod has to be called for it, else null. It never fails. */
export function tryGetIndexed(table: Table, key: Value): Value | null {
  for (let links = 0; links < MAX_METAMETHOD_CHAIN; links++) {
    const slot = searchSlot(table, key);
    if (!slot.isNil) return slot;
    const handler = findMetamethod(table.metatable, Metamethod.Index);
    if (handler.isNil) return slot;
    if (!handler.isTable) break;
    table = handler.table;
  }
  return null;
}

/** The same for a string key. */
export function tryGetField(table: Table, key: LuauString): Value | null {
  for (let links = 0; links < MAX_METAMETHOD_CHAIN; links++) {
    if (table.shape.mayHaveKey(key)) {
      const slot = searchField(table, key);
      if (!slot.isNil) return slot;
    }
    const handler = findMetamethod(table.metatable, Metamethod.Index);
    if (!handler.isTable) return handler.isNil ? ABSENT : null;
    table = handler.table;
  }
  return null;
}

/** `trySetIndexed` for a key that the program spells out. */
export function trySetField(table: Table, key: LuauString, value: Value): bool {
  if (table.isFrozen) return false;
  let slot = findExistingField(table, key);
  if (slot.isNil && !findMetamethod(table.metatable, Metamethod.NewIndex).isNil) return false;
  if (slot == ABSENT) slot = addField(table, key);
  // A shape whose fields are overwritten is here to stay, and compiled code looks in its layout.
  else if (!slot.isNil && !table.isDictionary) layoutOf(table.shape);
  slot.set(value);
  valueBarrier(table, slot);
  return true;
}

/** Does `table[key] = value` if that calls no metamethod and the key is valid. Says whether it did. */
export function trySetIndexed(table: Table, key: Value, value: Value): bool {
  if (table.isFrozen) return false;
  const slot = searchSlot(table, key);
  if (slot.isNil && !findMetamethod(table.metatable, Metamethod.NewIndex).isNil) return false;
  if (slot != ABSENT) {
    slot.set(value);
    valueBarrier(table, slot);
    return true;
  }
  if (!key.isCollectable && (key.isNil || !rawEquals(key, key))) return false;
  addValue(table, key, value);
  return true;
}

/** The slot of a record's field, which has to exist. */
function recordSlot(receiver: Value, key: Value): Value {
  if (!key.isString) indexError(receiver, key);
  const slot = findRecordField(receiver.record, key.string);
  if (!slot) missingFieldError(receiver.record.schema, key.string);
  return slot!;
}
