// Lazy deoptimisation. Nothing can reach a frame of compiled code on the host stack, so its Luau frame
// gets a mark. The code looks for that after each call, slow path and interrupt, which is wherever the
// host can have run. There the frames and registers are in memory, so it can leave without a snapshot.

import { Protection, Status } from "../abi/tags";
import { Proto } from "../heap/objects/closure";
import { Instruction } from "../heap/objects/instruction";
import { Thread } from "../heap/objects/thread";
import { vm } from "../heap/state";
import { completeCall } from "./instructions/calls-and-returns";
import { LEAVE } from "./instructions/operands";

/** Threads that are suspended have nothing on the host stack, and look for their code afresh. */
export function invalidateFrames(proto: Proto): void {
  for (let thread: Thread | null = vm.thread; thread; thread = thread.resumer) {
    for (let frame = thread.currentFrame; frame != thread.frames; frame = frame.plus(-1)) {
      if (frame.closure.proto == proto) frame.protection = u16(Protection.Invalidated);
    }
  }
}

/** Clears the mark of the frame below the `inlineDepth` topmost. Returns whether it had one. */
export function takeInvalidation(inlineDepth: i32): bool {
  const frame = vm.frame.plus(-inlineDepth);
  if (frame.protection != Protection.Invalidated) return false;
  frame.protection = u16(Protection.None);
  return true;
}

/** Leaves invalidated code whose top frame has made a call, which has given `count` results. */
export function leaveAfterCall(inlineDepth: i32, count: i32): i32 {
  takeInvalidation(inlineDepth);
  const status = completeCall(count);
  return status == Status.Continue ? Status.Unwound : status;
}

/** Leaves code whose top frame is to go on from `next`: it is invalidated, or `next` has a status for it. */
export function leaveAt(inlineDepth: i32, next: Instruction): i32 {
  if (next.address == LEAVE.address) return next.operand;
  takeInvalidation(inlineDepth);
  vm.frame.pc = next;
  return Status.Unwound;
}
