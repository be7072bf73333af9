// The metamethods that instructions call, and where they find them, for the JIT to speculate on.

import { Role } from "../abi/feedback";
import { Tag } from "../abi/tags";
import { CallSite, FieldCache, Instruction, Observation } from "../heap/objects/instruction";
import { metatableOf } from "../heap/objects/metatables";
import { HeapObject } from "../heap/objects/object";
import { Shape } from "../heap/objects/shape";
import { Value } from "../heap/objects/value";
import { vm } from "../heap/state";
import { including } from "./observations";

/** Where an instruction has room for its observations, from its start. `jit/tiering/read-feedback.ts` reads them. */
export enum ListAt {
  Operand = offsetof<CallSite>("observations"),
  /** FORGPREP, whose operand is a jump. */
  Reference = offsetof<Instruction>("reference"),
  /** An access by constant key, or a comparison. */
  Aux = offsetof<Instruction>() + offsetof<FieldCache>("observations"),
}

/**
 * Counts a call of the function that `owner` has in its own metatable. `proxy` is the shape of an owner that has
 * passed an access by constant key on.
 */
export function observeHandler(
  pc: Instruction,
  at: ListAt,
  owner: Value,
  handler: Value,
  proxy: Shape | null = null,
): void {
  if (!handler.isFunction || !hasOwnMetatable(owner)) return;
  const code = handler.closure.code;
  const shape = (owner.isAggregate ? owner.aggregate.metatable : owner.userdata.metatable)!.shape;
  const role = roleOf(owner);
  // One pass finds that there is nothing new.
  let missing = proxy ? 3 : 2;
  let calls: Observation | null = null;
  for (let seen = load<Observation | null>(pc.address + at); seen; seen = seen!.next) {
    if (seen.depth == Role.Handler) {
      if (seen.subject != code) continue;
      calls = seen;
    } else if (
      seen.depth == role ? seen.subject != shape : seen.depth != Role.Proxy || seen.subject != proxy
    ) {
      continue;
    }
    if (--missing > 0) continue;
    calls!.count++;
    return;
  }
  observeIn(pc, at, shape, role);
  if (proxy) observeIn(pc, at, proxy, Role.Proxy);
  observeIn(pc, at, code, Role.Handler);
}

/** The same for a function at the end of a chain of `__index` or `__newindex` values. */
export function observeInherited(pc: Instruction, at: ListAt, holder: Value, handler: Value): void {
  observeIn(pc, at, metatableOf(holder)!.shape, Role.InheritedMetatable);
  observeIn(pc, at, handler.closure.code, Role.Handler);
}

/** Notes a value in whose own metatable the instruction has found what it needs, without counting a call. */
export function observeOwner(pc: Instruction, at: ListAt, owner: Value): void {
  if (hasOwnMetatable(owner)) observeIn(pc, at, metatableOf(owner)!.shape, roleOf(owner));
}

/** @inline */
export function hasOwnMetatable(value: Value): bool {
  return value.isAggregate || value.tag == Tag.Userdata;
}

/** @inline */
function roleOf(owner: Value): Role {
  return owner.isTable
    ? Role.Metatable
    : owner.isRecord
      ? Role.RecordMetatable
      : Role.UserdataMetatable;
}

function observeIn(pc: Instruction, at: ListAt, subject: HeapObject, role: Role): void {
  const list = pc.address + at;
  let seen = load<Observation | null>(list);
  while (seen && (seen.subject != subject || seen.depth != role)) seen = seen.next;
  if (!seen) {
    seen = including(vm.frame.closure.proto, load<Observation | null>(list), subject, role);
    if (!seen) return;
    store<Observation>(list, seen);
  }
  seen.count += u32(role == Role.Handler);
}
