// For installing code that was compiled from another heap's feedback: see `jit/link/linker.ts`.

import { Proto } from "../heap/objects/closure";
import { Observation } from "../heap/objects/instruction";
import { HeapObject } from "../heap/objects/object";
import { including, newObservation } from "./observations";

/** Makes the proto keep an object that its compiled code names. */
export function keepForCode(proto: Proto, subject: HeapObject): void {
  for (let seen = proto.observations; seen; seen = seen!.nextInProto) {
    if (seen.subject == subject) return;
  }
  newObservation(proto, subject, 0, null);
}

/** Adds to the proto's list of observations at `list`. Returns whether it had room. */
export function addObservation(
  proto: Proto,
  list: usize,
  subject: HeapObject,
  depth: i32,
  count: u32,
): bool {
  const all = including(proto, load<Observation | null>(list), subject, depth);
  if (!all) return false;
  store<Observation>(list, all);
  let seen = all;
  while (seen.subject != subject || seen.depth != depth) seen = seen.next!;
  seen.count = max(seen.count, count);
  return true;
}
