// A short way to the declared members of the host's classes. It finds just what the class's `__index` or
// `__newindex` would, and spares the host the search.

import { MAX_NESTING } from "../abi/limits";
import { SeenAccess } from "../abi/feedback";
import { observeShape } from "./observations";
import { ListAt, observeOwner } from "./handler-observations";
import { HostMembers, Tag } from "../abi/tags";
import { callFunction } from "../heap/host";
import { Instruction } from "../heap/objects/instruction";
import { LuauString } from "../heap/objects/string";
import { searchField, Table } from "../heap/objects/table";
import { Value } from "../heap/objects/value";
import { vm } from "../heap/state";
import { beginBuiltin } from "./calls";
import { LEAVE, leaveWith, note } from "./instructions/operands";
import { finishIndex, makeCall, placeCallee, saveTop } from "./metamethod-calls";
import { endNestedCall } from "./nested-calls";

/** @inline */
export function isHostInstance(value: Value): bool {
  return value.tag == Tag.Userdata && value.userdata.hostId > 0;
}

/**
 * A host function, or nil.
 * @inline
 */
export function findMember(instance: Value, members: HostMembers, key: LuauString): Value {
  return searchField(membersOf(instance, members), key);
}

/** @inline */
function membersOf(instance: Value, members: HostMembers): Table {
  return instance.userdata.metatable!.element(members).table;
}

/** The table of members counts as the first of a chain of `__index` tables. */
export function observeMember(pc: Instruction, instance: Value, members: HostMembers): void {
  note(pc, SeenAccess.Other);
  observeOwner(pc, ListAt.Aux, instance);
  observeShape(pc, membersOf(instance, members).shape, 1);
}

/**
 * Calls a getter, or a setter with its `value`, in place of the metamethod and without the key.
 * @inline
 */
export function runAccessor(
  pc: Instruction,
  accessor: Value,
  instance: Value,
  value: Value | null,
): Instruction {
  note(pc, SeenAccess.Element);
  observeMember(pc, instance, value ? HostMembers.Setters : HostMembers.Getters);
  const callee = placeCallee();
  const count = value ? 2 : 1;
  if (!value) saveTop(pc, callee);
  callee.set(accessor);
  callee.plus(1).set(instance);
  if (value) callee.plus(2).set(value);
  const hasRoom = vm.nesting + 1 < MAX_NESTING && vm.frame.plus(1).address < vm.frameLimit;
  const result = hasRoom && vm.fuel >= 0 ? callHost(callee, count) : makeCall(callee, count);
  if (!result) return LEAVE;
  return value ? pc.plus(2) : finishIndex(pc, result);
}

/**
 * `makeCall` written out for the usual case. It leaves the same frames, so a getter may wait.
 * @inline
 */
function callHost(callee: Value, count: i32): Value | null {
  const hostId = callee.closure.builtin.hostId;
  vm.nesting++;
  beginBuiltin(callee, count);
  const status = callFunction(hostId, vm.frame.base.address, count);
  if (status < 0) {
    leaveWith(status);
    return null;
  }
  endNestedCall();
  const result = vm.frame.base.plus(-1);
  result.set(vm.top.plus(-1));
  vm.frame = vm.frame.plus(-1);
  vm.top = vm.frame.base;
  return result;
}
