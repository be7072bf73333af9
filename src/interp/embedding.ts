// What the host needs beyond reading and writing memory. The host works on the top frame, as a
// builtin does. Any of these may throw the core's exception, with the error pending.

import { initializeSizeClasses } from "../heap/gc/allocator";
import { Builtin, Closure, newClosure, Proto } from "../heap/objects/closure";
import { initializeCollector } from "../heap/gc/collector";
import { raiseString } from "../heap/errors";
import { callFunction, continueFunction } from "../heap/host";
import { FUEL_PER_SLICE, MAX_SHORT_TEXT, NATIVE_DEPTH } from "../abi/limits";
import { initializeForms } from "../heap/objects/instruction";
import { initializeLookups } from "../heap/objects/lookup-cache";
import { initializeNames } from "../heap/objects/names";
import { newObject } from "../heap/objects/object";
import { initializePages } from "../heap/gc/pages";
import { initializeShapes } from "../heap/objects/shape";
import { vm } from "../heap/state";
import { initializeStringTable, intern, LuauString } from "../heap/objects/string";
import { newTable, Table } from "../heap/objects/table";
import { Status, Tag, ThreadStatus } from "../abi/tags";
import { reserveText, text } from "../heap/text";
import {
  loadThread,
  newThread,
  reserveSlots,
  setNativeDepthLimit,
  Thread,
} from "../heap/objects/thread";
import { padWithNil, Value } from "../heap/objects/value";
import { beginBuiltin, enterBuiltin, enterInterpreter, leaveBuiltin } from "./calls";

// Where the host may put a value, or the bytes of a short string, for its next call into the core.
export const HOST_VALUE = memory.data(offsetof<Value>(), 16);
export const HOST_TEXT = memory.data(MAX_SHORT_TEXT, 16);

/** Sets up a VM with an empty global table. The build runs this, and keeps the memory that it leaves. */
export function initialize(): void {
  vm.fuel = FUEL_PER_SLICE;
  vm.stepLimit = Infinity;
  vm.fuelFloor = i32.MIN_VALUE;
  vm.interpreterEntry = interpreterEntry();
  vm.initialHeat = i32.MAX_VALUE;
  initializePages();
  initializeSizeClasses();
  initializeCollector();
  initializeStringTable();
  initializeNames();
  initializeShapes();
  initializeLookups();
  initializeForms();
  vm.registry = newTable(0, 0);
  vm.mainThread = newThread(newTable(0, 0));
  vm.mainThread.status = ThreadStatus.Running;
  loadThread(vm.mainThread);
  setNativeDepthLimit(NATIVE_DEPTH);
}

/** Where the host may write `length` bytes for `internReserved`. */
export function reserveBytes(length: i32): usize {
  return reserveText(usize(length));
}

export function internReserved(length: i32): LuauString {
  return intern(text.data + text.length, length);
}

/** A new slot on top of the stack, which holds nil. The stack may move. */
export function pushSlot(): Value {
  const slot = reserveSlots(vm.top, 1);
  slot.setNil();
  vm.top = slot.plus(1);
  return slot;
}

export function raiseRuntimeError(message: LuauString): void {
  raiseString(message);
}

/** The entry that a proto has while it is not compiled. */
export function interpreterEntry(): u32 {
  return enterInterpreter.index;
}

/** A closure of a proto, with its upvalues waiting for the first DUPCLOSURE to fill them. */
export function newUnfilledClosure(proto: Proto, environment: Table): Closure {
  const closure = newClosure(proto, environment, proto.count);
  closure.flags = u8(proto.count != 0);
  padWithNil(closure.upvalues, 0, proto.count);
  return closure;
}

/** A fresh thread that will run `closure`. */
export function newCoroutine(closure: Closure, globals: Table): Thread {
  const thread = newThread(globals);
  thread.stack.setObject(closure);
  thread.top = thread.stack.plus(1);
  return thread;
}

export function newBuiltin(name: LuauString | null, body: u32): Builtin {
  const builtin = newObject<Builtin>(Tag.Builtin, offsetof<Builtin>());
  builtin.entry = enterBuiltin.index;
  builtin.name = name;
  builtin.body = body;
  builtin.continuation = 0;
  builtin.hostId = 0;
  return builtin;
}

/** `hostId` must not be zero, which marks the core's own builtins. */
export function newHostFunction(name: LuauString | null, hostId: i32): Closure {
  const builtin = newBuiltin(name, runHostFunction.index);
  builtin.entry = enterHostFunction.index;
  builtin.continuation = continueHostFunction.index;
  builtin.hostId = hostId;
  return newClosure(builtin, vm.mainThread.globals, 0);
}

/** `enterBuiltin` with the body written out. */
function enterHostFunction(callee: Value, argumentCount: i32): i32 {
  const hostId = callee.closure.builtin.hostId;
  if (!beginBuiltin(callee, argumentCount)) return Status.Unwound;
  return leaveBuiltin(callFunction(hostId, vm.frame.base.address, argumentCount));
}

function continueHostFunction(): i32 {
  return continueFunction(vm.frame.closure.builtin.hostId);
}

function runHostFunction(): i32 {
  const base = vm.frame.base;
  return callFunction(base.plus(-1).closure.builtin.hostId, base.address, vm.top.slotsAbove(base));
}
