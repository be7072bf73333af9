// Translates one activation of a proto, a block at a time, each after all that lead to it.

import { Loop, type Sequence } from "../../ir/control-flow.ts";
import { Refusal } from "../../refusal.ts";
import type { Builder } from "../builder/builder.ts";
import { mark } from "../builder/marks.ts";
import type { Caller, Scope } from "../builder/scope.ts";
import type { ObjectValue } from "../builder/values.ts";
import { analysisOf, type BytecodeBlock } from "../bytecode/analysis.ts";
import { jump, openLoop } from "./jumps.ts";

/** The engine's compile time grows faster than a function's size. Real functions stay far below this. */
const MAX_NODES = 120_000;
/** A loop is translated again for each loop around it that widens, so deep nests need a bound too. */
const MAX_DROPPED_NODES = 10 * MAX_NODES;

export function newScope(
  b: Builder,
  index: number,
  base: number,
  closure: ObjectValue,
  caller: Caller | undefined,
): Scope {
  const profile = b.request.protos[index]!;
  const analysis = analysisOf(profile.proto);
  const { loopHeader } = b.request;
  b.slotCount = Math.max(b.slotCount, base + profile.proto.registerCount);
  return {
    index,
    profile,
    analysis,
    base,
    closure,
    caller,
    depth: caller ? caller.scope.depth + 1 : 0,
    nesting: caller ? caller.scope.nesting + Number(caller.isNested) : 0,
    path: caller ? `${caller.scope.path}/${caller.scope.pc}:${index}` : "",
    region: caller || !b.graph.isLoop ? undefined : analysis.loopAt(loopHeader!),
    arrivals: new Map(),
    openLoops: new Map(),
    block: analysis.blockAt(0),
    frequency: 1,
    pc: 0,
    fallbackEnd: 0,
  };
}

/** Translates the current scope, with the current path entering it at `pc`. */
export function translateScope(b: Builder, pc: number): void {
  jump(b, pc);
  translateSequence(b, itemsOf(b.scope));
}

export function itemsOf({ analysis, region }: Scope): Sequence<BytecodeBlock> {
  return region ? [region] : analysis.flow.body;
}

/** Translates those of the items that some path has arrived at. */
export function translateSequence(b: Builder, items: Sequence<BytecodeBlock>): void {
  items.forEach((item) => {
    const block = item instanceof Loop ? item.header : item;
    // What is left of a turn that was entered in the middle is peeled off, so the loop keeps its one entry.
    if (item instanceof Loop && b.graph.kind === "resumption" && !b.scope.caller)
      translateSequence(b, item.body.slice(1));
    const arrivals = b.scope.arrivals.get(block.start);
    if (!arrivals?.length) return;
    b.scope.arrivals.delete(block.start);
    b.moveTo(block.start);
    b.resume(arrivals, true);
    if (item instanceof Loop) translateLoop(b, item);
    else translateBlock(b, block);
  });
}

/** Goes over the loop again for as long as its back edges widen its variables. */
function translateLoop(b: Builder, loop: Loop<BytecodeBlock>): void {
  const { header, body } = loop;
  const forms = b.loopForms;
  const goBack = mark(b);
  for (;;) {
    openLoop(b, loop, forms);
    translateBlock(b, header);
    translateSequence(b, body.slice(1));
    b.scope.openLoops.delete(header.start);
    if (!forms.needsAnotherAttempt()) return;
    goBack();
  }
}

export function translateBlock(b: Builder, block: BytecodeBlock, pc = block.start): void {
  const end = block.instructions.at(-1)!.next;
  b.scope.block = block;
  b.scope.fallbackEnd = 0;
  while (pc < end && b.isReachable) {
    const instruction = b.scope.analysis.instructionAt(pc);
    b.moveTo(pc);
    pc = b.translateInstruction(b, instruction) ?? instruction.next;
    if (b.graph.nodeCount - b.droppedNodes > MAX_NODES || b.droppedNodes > MAX_DROPPED_NODES)
      throw new Refusal("too large");
  }
  jump(b, end);
}
