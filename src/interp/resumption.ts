// A frame that has left the host stack, in a yield or a deep recursion, is resumed when the call that it was
// making comes back. If that happens often, the proto gets compiled code that goes on from its calls.

import { SeenCall } from "../abi/feedback";
import { MAX_INLINE_DEPTH } from "../abi/limits";
import { Op } from "../abi/op";
import { AT_RESUMPTION, Status } from "../abi/tags";
import { reportHeat } from "../heap/host";
import { Proto } from "../heap/objects/closure";
import { Instruction } from "../heap/objects/instruction";
import { reserveFrames, reserveSlots } from "../heap/objects/thread";
import { vm } from "../heap/state";
import { acceptResults, completeCall } from "./instructions/calls-and-returns";
import { note } from "./instructions/operands";
import { interpret } from "./interpreter";

/**
 * The table index of a function like `resumeInInterpreter`, for a frame of the proto.
 * @inline
 */
export function resumeEntryOf(proto: Proto): u32 {
  const compiled = proto.resumeEntry;
  return compiled != 0 ? compiled : resumeInInterpreter.index;
}

/** Runs the top frame, whose instruction `call` has got `count` results, until it returns. */
export function resumeInInterpreter(call: Instruction, count: i32): i32 {
  if (call.op != Op.Call) {
    const status = completeCall(count);
    return status == Status.Continue ? interpret() : status;
  }
  const frame = vm.frame;
  frame.pc = acceptResults(call, frame.base, count);
  note(call, SeenCall.Resumed);
  const proto = frame.closure.proto;
  if (--proto.heat < 0) reportHeat(proto.address, AT_RESUMPTION);
  return interpret();
}

/** Where compiled code goes when it finds no room for `slots` slots and its inlined frames. */
export function resumeSlowly(call: Instruction, count: i32, slots: i32): i32 {
  reserveSlots(vm.frame.base, slots);
  reserveFrames(MAX_INLINE_DEPTH);
  return resumeInInterpreter(call, count);
}
