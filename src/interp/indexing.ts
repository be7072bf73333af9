// `receiver[key]` in full, with metamethods. A function here that returns a value returns where it
// is, to be copied before the next call or write.

import { runtimeError } from "../heap/errors";
import { MAX_METAMETHOD_CHAIN } from "../abi/limits";
import { valueBarrier } from "../heap/gc/marking";
import { findMetamethod, metamethodOf } from "../heap/objects/metatables";
import { findRecordField } from "../heap/objects/record";
import { LuauString } from "../heap/objects/string";
import {
  addField,
  addValue,
  findExistingField,
  rawSet,
  rawSetField,
} from "../heap/objects/table-growth";
import { findField, findSlot, Table } from "../heap/objects/table";
import { Metamethod } from "../abi/tags";
import { ABSENT, rawEquals, Value } from "../heap/objects/value";
import { callWith } from "./driver";
import { frozenError, indexError, missingFieldError } from "./type-errors";

export function getIndexed(receiver: Value, key: Value): Value {
  for (let links = 0; links < MAX_METAMETHOD_CHAIN; links++) {
    let handler: Value;
    if (receiver.isTable) {
      const slot = findSlot(receiver.table, key);
      if (!slot.isNil) return slot;
      handler = findMetamethod(receiver.table.metatable, Metamethod.Index);
      if (handler.isNil) return slot;
    } else {
      if (receiver.isRecord) return recordSlot(receiver, key);
      handler = metamethodOf(receiver, Metamethod.Index);
      if (handler.isNil) indexError(receiver, key);
    }
    if (handler.isFunction) return callWith(handler, receiver, key);
    receiver = handler;
  }
  runtimeError("'__index' chain too long; possible loop");
  return unreachable();
}

/** `isField` says that the program spelled the key out, so that a table should keep its shape. */
export function setIndexed(receiver: Value, key: Value, value: Value, isField: bool = false): void {
  for (let links = 0; links < MAX_METAMETHOD_CHAIN; links++) {
    const handler = metamethodOf(receiver, Metamethod.NewIndex);
    if (receiver.isTable) {
      const table = receiver.table;
      if (handler.isNil || !findSlot(table, key).isNil) {
        if (table.isFrozen) frozenError();
        if (isField) rawSetField(table, key.string, value);
        else rawSet(table, key, value);
        return;
      }
    } else if (receiver.isRecord) {
      recordSlot(receiver, key).set(value);
      valueBarrier(receiver.record, value);
      return;
    } else if (handler.isNil) {
      indexError(receiver, key);
    }
    if (handler.isFunction) {
      callWith(handler, receiver, key, value);
      return;
    }
    receiver = handler;
  }
  runtimeError("'__newindex' chain too long; possible loop");
}

/** The slot of a record's field, which has to exist. */
function recordSlot(receiver: Value, key: Value): Value {
  if (!key.isString) indexError(receiver, key);
  const slot = findRecordField(receiver.record, key.string);
  if (!slot) missingFieldError(receiver.record.schema, key.string);
  return slot!;
}

/** `table[key]` if no metamethod has to be called for it, else null. It never fails. */
export function tryGetIndexed(table: Table, key: Value): Value | null {
  for (let links = 0; links < MAX_METAMETHOD_CHAIN; links++) {
    const slot = findSlot(table, key);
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
    const slot = findField(table, key);
    if (!slot.isNil) return slot;
    const handler = findMetamethod(table.metatable, Metamethod.Index);
    if (handler.isNil) return slot;
    if (!handler.isTable) break;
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
  slot.set(value);
  valueBarrier(table, slot);
  return true;
}

/** Does `table[key] = value` if that calls no metamethod and the key is valid. Says whether it did. */
export function trySetIndexed(table: Table, key: Value, value: Value): bool {
  if (table.isFrozen) return false;
  const slot = findSlot(table, key);
  if (slot.isNil && !findMetamethod(table.metatable, Metamethod.NewIndex).isNil) return false;
  if (slot != ABSENT) {
    slot.set(value);
    valueBarrier(table, slot);
    return true;
  }
  if (key.isNil || !rawEquals(key, key)) return false;
  addValue(table, key, value);
  return true;
}
