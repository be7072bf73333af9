// A short way to the declared members of the host's classes. It finds just what the class's `__index` or
// `__newindex` would, and spares the host the search.

import { MAX_NESTING } from "../abi/limits";
import { HostMembers, MetamethodSlot, Tag } from "../abi/tags";
import { callFunction } from "../heap/host";
import { Instruction } from "../heap/objects/instruction";
import { LuauString } from "../heap/objects/string";
import { searchField } from "../heap/objects/table";
import { reserveSlots } from "../heap/objects/thread";
import { Value } from "../heap/objects/value";
import { vm } from "../heap/state";
import { beginBuiltin } from "./calls";
import { leaveWith, register } from "./instructions/operands";
import { metamethodSlot, runMetamethod } from "./metamethod-calls";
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
  return searchField(instance.userdata.metatable!.element(members).table, key);
}

/**
 * Calls a getter, or a setter with its `value`, in place of the metamethod and without the key. This is
 * `runMetamethod` written out for the usual case. It leaves the same frames, so a getter may wait.
 * @inline
 */
export function runAccessor(
  pc: Instruction,
  accessor: Value,
  instance: Value,
  value: Value | null,
): Instruction {
  const hasRoom = vm.nesting + 1 < MAX_NESTING && vm.frame.plus(1).address < vm.frameLimit;
  if (!hasRoom || vm.fuel < 0 || vm.top.address > metamethodSlot(0).address) {
    return runMetamethod(pc, accessor, instance, value);
  }
  const top = vm.top.slotsAbove(vm.frame.base);
  const count = value ? 2 : 1;
  // If this moves the stack, the operands can still be read where they were.
  const slots = reserveSlots(metamethodSlot(0), MetamethodSlot.Callee + 1 + count);
  slots.plus(MetamethodSlot.Top).setNumber(f64(top));
  slots.plus(MetamethodSlot.Note).setNil();
  const callee = slots.plus(MetamethodSlot.Callee);
  callee.set(accessor);
  callee.plus(1).set(instance);
  if (value) callee.plus(2).set(value);
  vm.nesting++;
  beginBuiltin(callee, count);
  const status = callFunction(accessor.closure.builtin.hostId, vm.frame.base.address, count);
  if (status < 0) return leaveWith(status);

  endNestedCall();
  vm.frame = vm.frame.plus(-1);
  if (!value) register(pc.a).set(vm.top.plus(-1));
  vm.top = vm.frame.base.plus(top);
  return pc.plus(2);
}
