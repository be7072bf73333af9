// The metamethods that instructions call, and where they find them, for the JIT to speculate on.

import { Role } from "../abi/feedback";
import { Op } from "../abi/op";
import { Tag } from "../abi/tags";
import { CallSite, FieldCache, Instruction, Observation } from "../heap/objects/instruction";
import { HeapObject } from "../heap/objects/object";
import { Value } from "../heap/objects/value";
import { vm } from "../heap/state";
import { including } from "./observations";

/** Notes the value in whose own metatable the instruction has found what it calls or indexes. */
export function observeOwner(pc: Instruction, owner: Value): void {
  if (owner.tag == Tag.Userdata) {
    observeIn(pc, owner.userdata.metatable!.shape, Role.UserdataMetatable);
  } else if (owner.isAggregate) {
    const role = owner.isTable ? Role.Metatable : Role.RecordMetatable;
    observeIn(pc, owner.aggregate.metatable!.shape, role);
  }
}

/** Counts a call of the metamethod. */
export function observeHandler(pc: Instruction, handler: Value): void {
  const observation = handler.isFunction ? observeIn(pc, handler.closure.code, Role.Handler) : null;
  if (observation) observation.count++;
}

/** Null if there is no room for it. */
export function observeIn(pc: Instruction, subject: HeapObject, role: Role): Observation | null {
  const list = listOf(pc);
  for (let seen = load<Observation | null>(list); seen; seen = seen!.next) {
    if (seen.subject == subject && seen.depth == role) return seen;
  }
  const added = including(vm.frame.closure.proto, load<Observation | null>(list), subject, role);
  if (added) store<Observation>(list, added);
  return added;
}

/**
 * Where the instruction has room for its observations. `jit/tiering/read-feedback.ts` reads them.
 * @inline
 */
function listOf(pc: Instruction): usize {
  switch (i32(pc.op)) {
    case Op.GetField:
    case Op.SetField:
    case Op.GetGlobal:
    case Op.SetGlobal:
    case Op.NameCall:
    case Op.JumpIfEqual:
    case Op.JumpIfLess:
    case Op.JumpIfLessEqual:
    case Op.JumpIfNotEqual:
    case Op.JumpIfNotLess:
    case Op.JumpIfNotLessEqual:
      return pc.plus(1).address + offsetof<FieldCache>("observations");
    case Op.ForEachPrepare:
      return pc.address + offsetof<Instruction>("reference");
    default:
      return pc.address + offsetof<CallSite>("observations");
  }
}
