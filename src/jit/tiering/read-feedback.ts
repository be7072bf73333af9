// Reads what the interpreter has recorded in one proto's instructions.

import type { Address } from "../../bridge/core.ts";
import type { Heap } from "../../bridge/heap.ts";
import { Op, type Instruction } from "../../decoder/index.ts";
import { Layout, SIZE_OF } from "../../generated/layout.ts";
import { ARITHMETIC } from "../compile/arithmetic-ops.ts";
import { SeenCall } from "../../abi/feedback.ts";
import { MAX_WHOLE_WORDS } from "../compile/profile.ts";
import type { LoadedProto } from "../registry.ts";
import { finish, forEachInSteps, type Work } from "../work.ts";

export const FIELD_OPS: ReadonlySet<Op> = new Set([
  Op.GetField,
  Op.SetField,
  Op.NameCall,
  Op.GetGlobal,
  Op.SetGlobal,
]);
export const CALL_OPS: ReadonlySet<Op> = new Set([Op.Call, Op.CallWithFeedback]);
const COMPARING_OPS: ReadonlySet<Op> = new Set([
  Op.JumpIfEqual,
  Op.JumpIfLess,
  Op.JumpIfLessEqual,
  Op.JumpIfNotEqual,
  Op.JumpIfNotLess,
  Op.JumpIfNotLessEqual,
]);
/** Those, beside arithmetic, that keep their observations where a call does. */
const OBSERVING_OPS: ReadonlySet<Op> = new Set([
  ...CALL_OPS,
  Op.GetTable,
  Op.SetTable,
  Op.GetElement,
  Op.SetElement,
  Op.Length,
  Op.Concat,
  Op.NewTable,
  Op.CopyTable,
]);

export interface Observed {
  readonly subject: Address;
  readonly depth: number;
  readonly count: number;
}

export interface Feedback {
  /** `Instruction.seen`, by pc. */
  readonly seen: Uint8Array;
  /** Oldest first, for each instruction that has any. */
  readonly observations: ReadonlyMap<Instruction, readonly Observed[]>;
}

export function instructionAt(heap: Heap, { address }: LoadedProto, pc: number): Address {
  return heap.get(Layout.Proto.instructions, address) + pc * SIZE_OF.Instruction;
}

/** Where the list of the instruction's observations starts, from the start of its proto's code. */
export function observationsOffset({ op, pc }: Instruction): number | undefined {
  if (op === Op.ForEachPrepare)
    return pc * SIZE_OF.Instruction + Layout.Instruction.reference.offset;
  if (FIELD_OPS.has(op) || COMPARING_OPS.has(op))
    return (pc + 1) * SIZE_OF.Instruction + Layout.FieldCache.observations.offset;
  if (op === Op.ForEachLoop)
    return (pc + 1) * SIZE_OF.Instruction + Layout.CallSite.observations.offset;
  if (OBSERVING_OPS.has(op) || op in ARITHMETIC)
    return pc * SIZE_OF.Instruction + Layout.CallSite.observations.offset;
  return undefined;
}

export function readFeedback(heap: Heap, loaded: LoadedProto): Feedback {
  return finish(readFeedbackInSteps(heap, loaded));
}

export function* readFeedbackInSteps(heap: Heap, loaded: LoadedProto): Work<Feedback> {
  const seen = new Uint8Array(loaded.proto.code.length);
  const observations = new Map<Instruction, Observed[]>();
  const code = instructionAt(heap, loaded, 0);
  yield* forEachInSteps(yield* loaded.instructionsInSteps(), (instruction) => {
    const { pc } = instruction;
    seen[pc] = heap.bytes[code + pc * SIZE_OF.Instruction + Layout.Instruction.seen.offset]!;
    const offset = observationsOffset(instruction);
    const newest = offset === undefined ? 0 : heap.pointerAt(code + offset, 0);
    if (newest !== 0) observations.set(instruction, readList(heap, newest));
  });
  return { seen, observations };
}

export function noFeedback({ proto }: LoadedProto): Feedback {
  return { seen: new Uint8Array(proto.code.length), observations: new Map() };
}

function readList(heap: Heap, newest: Address): Observed[] {
  const list: Observed[] = [];
  for (let next = newest; next !== 0; next = heap.get(Layout.Observation.next, next)) {
    list.push({
      subject: heap.get(Layout.Observation.subject, next),
      depth: heap.get(Layout.Observation.depth, next),
      count: heap.get(Layout.Observation.count, next),
    });
  }
  return list.reverse();
}

/** For each pc, a number that changes whenever the interpreter learns something there. */
export function* fingerprintOf({ seen, observations }: Feedback): Work<Uint16Array> {
  const fingerprint = new Uint16Array(seen);
  yield* forEachInSteps(observations, ([{ pc }, { length }]) => (fingerprint[pc]! |= length << 8));
  return fingerprint;
}

/** A function that is compiled in parts has no unit for its resumptions. */
export function mayBeResumed({ proto }: LoadedProto): boolean {
  return proto.code.length <= MAX_WHOLE_WORDS;
}

export function resumedCalls({ instructions }: LoadedProto, seen: Uint8Array): Instruction[] {
  return instructions.filter(({ op, pc }) => CALL_OPS.has(op) && seen[pc]! & SeenCall.Resumed);
}
