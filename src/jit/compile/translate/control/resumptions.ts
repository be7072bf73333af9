// Code that is entered in the middle of a function: at the head of a loop, or after a call that was unwound.

import { isCall, Op, type Instruction } from "../../../../decoder/index.ts";
import { SIZE_OF } from "../../../../generated/layout.ts";
import { SeenCall } from "../../../../abi/feedback.ts";
import { MAX_UNCHECKED_STEPS } from "../../../../abi/limits.ts";
import type { Loop } from "../../ir/control-flow.ts";
import type { Node } from "../../ir/graph.ts";
import type { Builder } from "../builder/builder.ts";
import { countWanted } from "../builder/scope.ts";
import type { BytecodeBlock } from "../bytecode/analysis.ts";
import { adjustResults, storeTop } from "../calls/real-calls.ts";
import { openResults, wantedBy } from "../calls/results.ts";
import { parametersOf } from "./entries.ts";
import { resumeIteration } from "./generic-loops.ts";
import { resumeRange } from "./numeric-loops.ts";
import { translateBlock } from "./walk.ts";

/** Each has a copy of the rest of its block. The interpreter goes on from any further calls. */
const MAX_RESUMED_CALLS = 24;

/** Gives the loop's own registers their types, for code that is entered in the middle of its run. */
export function resumeLoop(b: Builder, { header, latches }: Loop<BytecodeBlock>): void {
  for (const latch of latches) {
    const step = latch.instructions.at(-1)!;
    if (step.op === Op.ForNumberLoop) resumeRange(b, step, header.start);
    if (step.op === Op.ForEachLoop) resumeIteration(b, step);
  }
}

/** Begins a path after each call that has been resumed. */
export function resumeCalls(b: Builder): void {
  const { analysis, profile } = b.scope;
  const [instruction, count] = parametersOf(b);
  const offset = b.op("i32.sub", instruction, b.link(profile.instructions));
  const resumed = analysis.flow.order.flatMap((block) =>
    block.instructions
      .filter((call) => isCall(call) && profile.seen[call.pc]! & SeenCall.Resumed)
      .map((call) => ({ block, call })),
  );
  const tryEach = ([first, ...rest]: typeof resumed): void => {
    if (!first) {
      b.returnWith(b.callCore("resumeInInterpreter", "everything", instruction, count));
      return b.abandon();
    }
    b.branch(
      b.op("i32.eq", offset, first.call.pc * SIZE_OF.Instruction),
      () => resumeCall(b, first.block, first.call, count),
      () => tryEach(rest),
    );
  };
  b.state.uncheckedSteps = MAX_UNCHECKED_STEPS + 1;
  tryEach(resumed.slice(0, MAX_RESUMED_CALLS));
}

function resumeCall(b: Builder, block: BytecodeBlock, call: Instruction, count: Node): void {
  b.moveTo(call.pc);
  const wanted = wantedBy(b, call);
  adjustResults(b, call.a, wanted, count);
  if (wanted === "all") storeTop(b, b.slotOf(call.a), count);
  openResults(b, call, countWanted(wanted));
  b.moveTo(call.next);
  for (let loop = b.scope.analysis.flow.loopOf(block); loop; loop = loop.parent)
    resumeLoop(b, loop);
  translateBlock(b, block, call.next);
}
