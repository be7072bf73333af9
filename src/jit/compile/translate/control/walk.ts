// Translates one activation of a proto, a block at a time in reverse postorder.

import { Refusal } from "../../refusal.ts";
import type { Builder } from "../builder/builder.ts";
import type { Caller, Scope } from "../builder/scope.ts";
import type { ObjectValue } from "../builder/values.ts";
import { analysisOf, type BytecodeBlock } from "../bytecode/analysis.ts";
import { jump, openLoop } from "./jumps.ts";

/** The engine's compile time grows faster than a function's size. Real functions stay far below this. */
const MAX_NODES = 120_000;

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
    path: caller ? `${caller.scope.path}/${caller.scope.pc}:${index}` : "",
    region: caller || loopHeader === undefined ? undefined : analysis.loopAt(loopHeader),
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
  const { analysis, arrivals, region } = b.scope;
  jump(b, pc);
  for (const block of region?.members ?? analysis.flow.order) {
    b.scope.block = block;
    b.moveTo(block.start);
    b.resume(arrivals.get(block.start) ?? [], true);
    const loop = analysis.loopAt(block.start);
    if (loop && b.isReachable) openLoop(b, loop);
    translateBlock(b, block);
  }
}

function translateBlock(b: Builder, block: BytecodeBlock): void {
  const end = block.instructions.at(-1)!.next;
  let pc = block.start;
  b.scope.fallbackEnd = 0;
  while (pc < end && b.isReachable) {
    const instruction = b.scope.analysis.instructionAt(pc);
    b.moveTo(pc);
    pc = b.translateInstruction(b, instruction) ?? instruction.next;
    if (b.graph.nodeCount > MAX_NODES) throw new Refusal("too large");
  }
  jump(b, end);
}
