// The shapes and call targets that instructions meet, for the JIT to speculate on.

import { allocate, canAllocate } from "../heap/gc/allocator";
import { Proto } from "../heap/objects/closure";
import { MAX_OBSERVATIONS, Role, SeenAccess, SeenCall } from "../abi/feedback";
import { CallSite, Instruction, Observation } from "../heap/objects/instruction";
import { barrier, blockBarrier } from "../heap/gc/marking";
import { HeapObject } from "../heap/objects/object";
import { Shape } from "../heap/objects/shape";
import { vm } from "../heap/state";
import { note } from "./instructions/operands";

/** Returns whether the shape is in the list, and so kept alive. If not, there are too many. */
export function observeShape(instruction: Instruction, shape: Shape, depth: i32): bool {
  const cache = instruction.fieldCache;
  const list = observing(cache.observations, shape, depth);
  if (list) cache.observations = list;
  else instruction.seen |= u8(SeenAccess.Many);
  return list != null;
}

/** The same for an instruction that keeps its list where a call does. */
export function observe(instruction: Instruction, subject: HeapObject, role: Role): bool {
  const site = changetype<CallSite>(instruction);
  const list = observing(site.observations, subject, role);
  if (list) site.observations = list;
  return list != null;
}

/** @inline */
export function countCall(instruction: Instruction, target: HeapObject): void {
  const latest = changetype<CallSite>(instruction).latest;
  if (latest.subject == target) latest.count++;
  else if (!(instruction.seen & SeenCall.Many)) observeCall(instruction, target);
}

/** @noinline */
function observeCall(instruction: Instruction, target: HeapObject): void {
  const site = changetype<CallSite>(instruction);
  let latest = site.observations;
  while (latest && latest.subject != target) latest = latest.next;
  if (!latest) {
    if (!observe(instruction, target, Role.Target)) return note(instruction, SeenCall.Many);
    latest = site.observations!;
  }
  latest.count++;
  site.latest = latest;
}

function observing(list: Observation | null, subject: HeapObject, depth: i32): Observation | null {
  return including(vm.frame.closure.proto, list, subject, depth);
}

/** One of the proto's lists with this observation in it, or null if there is no room for it. */
export function including(
  proto: Proto,
  list: Observation | null,
  subject: HeapObject,
  depth: i32,
): Observation | null {
  let count = 0;
  for (let seen = list; seen; seen = seen!.next) {
    if (seen.subject == subject && seen.depth == depth) return list;
    count += i32(seen.depth == depth);
  }
  // With memory at its end, a script must still be able to let go of what fills it.
  if (count == MAX_OBSERVATIONS || !canAllocate(offsetof<Observation>())) return null;
  return newObservation(proto, subject, depth, list);
}

export function newObservation(
  proto: Proto,
  subject: HeapObject,
  depth: i32,
  next: Observation | null,
): Observation {
  const block = allocate(offsetof<Observation>());
  const observation = changetype<Observation>(block);
  observation.subject = subject;
  observation.depth = depth;
  observation.count = 0;
  observation.next = next;
  observation.nextInProto = proto.observations;
  proto.observations = observation;
  blockBarrier(proto, block);
  barrier(proto, subject);
  return observation;
}
