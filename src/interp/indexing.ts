// `receiver[key]` in full, with metamethods. A function here that returns a value returns where it
// is, to be copied before the next call or write.

import { runtimeError } from "../heap/errors";
import { MAX_METAMETHOD_CHAIN } from "../abi/limits";
import { Op } from "../abi/op";
import { Instruction } from "../heap/objects/instruction";
import { valueBarrier } from "../heap/gc/marking";
import { tryClaimSlot } from "../heap/objects/insertion";
import { findMetamethod, metamethodOf, metatableOf } from "../heap/objects/metatables";
import { metamethodName } from "../heap/objects/names";
import { findRecordField } from "../heap/objects/record";
import { settleShape } from "../heap/objects/shape";
import { LuauString } from "../heap/objects/string";
import {
  addField,
  addValue,
  findExistingField,
  rawSet,
  rawSetField,
  tryAppendToShortList,
} from "../heap/objects/table-growth";
import { findSlot, searchField, searchSlot, Table, toIndex } from "../heap/objects/table";
import { Metamethod, Tag } from "../abi/tags";
import { ABSENT, rawEquals, Value } from "../heap/objects/value";
import { reserveSlots } from "../heap/objects/thread";
import { vm } from "../heap/state";
import { callSynchronously } from "./driver";
import { ListAt, observeHandler, observeInherited, observeOwner } from "./handler-observations";
import { LEAVE, register } from "./instructions/operands";
import {
  callMetamethod,
  finishIndex,
  finishRead,
  hasConstantKey,
  makeCall,
  MAX_OPERANDS,
  noteOf,
  placeCallee,
  saveTop,
} from "./metamethod-calls";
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

export const destination = changetype<Destination>(memory.data(offsetof<Destination>(), 16));

/** `receiver[key]`; or null if `destination.handler` is to be called with `destination.holder` and the key. */
export function findIndexed(receiver: Value, key: Value): Value | null {
  route(receiver, key, Metamethod.Index);
  return destination.handler.isNil ? destination.slot : null;
}

/** For the host. */
export function getIndexed(receiver: Value, key: Value): Value {
  const value = findIndexed(receiver, key);
  return value ? value : callForHost(key, null);
}

export function setIndexed(receiver: Value, key: Value, value: Value): void {
  if (!assign(receiver, key, value, false)) callForHost(key, value);
}

/**
 * The call that `route` has led to.
 * @inline
 */
function layOut(callee: Value, key: Value, value: Value): Value {
  callee.set(destination.handler);
  callee.plus(1).set(destination.holder);
  callee.plus(2).set(key);
  callee.plus(3).set(value);
  return callee;
}

function callForHost(key: Value, value: Value | null): Value {
  const argumentCount = value ? 3 : 2;
  // If this moves the stack, the arguments can still be read where they were.
  const callee = layOut(reserveSlots(vm.top, 1 + MAX_OPERANDS), key, value ? value : ABSENT);
  const count = callSynchronously(callee, argumentCount);
  vm.top = vm.top.plus(-count);
  return count == 0 ? ABSENT : vm.top;
}

/** The rest of any instruction that reads a key. Returns the next. */
export function readIndexed(pc: Instruction, receiver: Value, key: Value): Instruction {
  const value = findIndexed(receiver, key);
  const isDirect = !value && destination.holder == receiver;
  if (isDirect) return readThrough(pc, destination.handler, receiver, key);
  if (receiver.tag == Tag.Userdata) observeOwner(pc, listOf(pc), receiver);
  if (value) return finishRead(pc, value);
  observeInherited(pc, listOf(pc), destination.holder, destination.handler);
  return callIndex(pc, destination.handler, destination.holder, key);
}

/** The same where the receiver's own `__index` is a function. */
export function readThrough(
  pc: Instruction,
  handler: Value,
  receiver: Value,
  key: Value,
): Instruction {
  observeProxy(pc, receiver, handler);
  return callIndex(pc, handler, receiver, key);
}

function callIndex(pc: Instruction, handler: Value, holder: Value, key: Value): Instruction {
  const callee = placeCallee();
  if (hasConstantKey(pc)) saveTop(pc, callee);
  if (pc.op == Op.NameCall) noteOf(callee).set(register(pc.a).plus(1));
  const result = callMetamethod(callee, handler, holder, key);
  return result ? finishIndex(pc, result) : LEAVE;
}

/** The rest of any instruction that writes register A under a key. */
export function writeIndexed(pc: Instruction, receiver: Value, key: Value): Instruction {
  const isField = hasConstantKey(pc);
  if (!assign(receiver, key, register(pc.a), isField)) {
    const holder = destination.holder;
    const handler = destination.handler;
    if (holder == receiver) observeProxy(pc, holder, handler);
    else observeInherited(pc, listOf(pc), holder, handler);
    if (!makeCall(layOut(placeCallee(), key, register(pc.a)), 3)) return LEAVE;
  }
  return pc.plus(isField ? 2 : 1);
}

/** @inline */
function listOf(pc: Instruction): ListAt {
  return hasConstantKey(pc) ? ListAt.Aux : ListAt.Operand;
}

/** @inline */
function observeProxy(pc: Instruction, receiver: Value, handler: Value): void {
  const at = listOf(pc);
  observeHandler(
    pc,
    at,
    receiver,
    handler,
    at == ListAt.Aux && receiver.isTable ? receiver.table.shape : null,
  );
}

/**
 * Returns false if `destination.handler` is to do it. `isField` says that the program spelled the key out,
 * so that a table should keep its shape.
 */
function assign(receiver: Value, key: Value, value: Value, isField: bool): bool {
  route(receiver, key, Metamethod.NewIndex);
  if (!destination.handler.isNil) return false;
  const holder = destination.holder;
  if (holder.isRecord) {
    destination.slot.set(value);
    valueBarrier(holder.record, value);
  } else if (holder.table.isFrozen) {
    frozenError();
  } else if (isField) {
    rawSetField(holder.table, key.string, value);
  } else {
    rawSet(holder.table, key, value);
  }
  return true;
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

/**
 * `route` for compiled code, which never fails: it gives null instead. It gives either the function to call,
 * having made `holder` its first argument, or else the key's value, having made `holder` nil.
 */
export function tryRoute(holder: Value, key: Value, event: Metamethod): Value | null {
  for (let links = 0; links < MAX_METAMETHOD_CHAIN; links++) {
    if (!holder.isTable && holder.tag != Tag.Userdata) break;
    const slot = holder.isTable ? searchSlot(holder.table, key) : ABSENT;
    const next = slot.isNil ? findMetamethod(metatableOf(holder), event) : ABSENT;
    if (next.isFunction) return next;
    if (next.isNil && !holder.isTable) break;
    holder.set(next);
    if (next.isNil) return slot;
  }
  return null;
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
  else if (!slot.isNil && !table.isDictionary) settleShape(table.shape);
  slot.set(value);
  valueBarrier(table, slot);
  return true;
}

/** Does `table[key] = value` if that calls no metamethod and the key is valid. Says whether it did. */
export function trySetIndexed(table: Table, key: Value, value: Value): bool {
  if (table.isFrozen) return false;
  if (!table.metatable) {
    if (table.isDictionary) {
      const claimed = tryClaimSlot(table, key);
      if (claimed) {
        claimed.set(value);
        valueBarrier(table, claimed);
        return true;
      }
    } else if (key.isNumber && tryAppendToShortList(table, toIndex(key.number), value)) {
      return true;
    }
  }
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
