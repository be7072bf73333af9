// Bytecode and feedback to IR, by abstract interpretation of the blocks in reverse postorder.

import { Op, type Proto } from "../../../decoder/index.ts";
import { Layout } from "../../../generated/layout.ts";
import { Tag } from "../../../abi/tags.ts";
import type { Graph } from "../ir/graph.ts";
import { Alias } from "../ir/memory.ts";
import type { UnitRequest } from "../profile.ts";
import { Refusal } from "../refusal.ts";
import { Analysis, type BytecodeBlock } from "./analysis.ts";
import { Builder } from "./builder.ts";
import { addFunctionEntry, addLoopEntry } from "./entries.ts";
import { resumeIteration } from "./generic-loops.ts";
import { translateInstruction } from "./instructions.ts";
import { jump, openLoop } from "./jumps.ts";
import { Attempts, Retry } from "./attempts.ts";
import { resumeRange } from "./numeric-loops.ts";
import type { Caller, Scope } from "./scope.ts";
import { object, type ObjectValue } from "./values.ts";

/** The engine's compile time grows faster than a function's size. Real functions stay far below this. */
const MAX_NODES = 120_000;

const analyses = new WeakMap<Proto, Analysis>();

export function analysisOf(proto: Proto): Analysis {
  if (!analyses.has(proto)) analyses.set(proto, new Analysis(proto));
  return analyses.get(proto)!;
}

export function translate(request: UnitRequest): Graph {
  const attempts = new Attempts();
  let graph: Graph | undefined;
  while (attempts.needsAttempt()) {
    try {
      graph = translateOnce(new Builder(request, attempts));
    } catch (error) {
      if (!(error instanceof Retry)) throw error;
    }
  }
  return graph!;
}

function translateOnce(b: Builder): Graph {
  const { loopHeader, protos } = b.request;
  const body = b.block;
  const closure = b.load(
    { alias: `${Alias.stack}:-1`, offset: Layout.Value.payload.offset, width: "i32" },
    b.slotAddress(-1),
  );
  b.scope = newScope(b, 0, 0, object(Tag.Function, closure), undefined);
  if (!b.scope.analysis.flow.isReducible) throw new Refusal("a loop has more than one entry");

  if (loopHeader !== undefined) {
    const { region } = b.scope;
    if (!region) throw new Refusal("the jump closes no loop");
    b.moveTo(loopHeader);
    for (const latch of region.latches) {
      const step = latch.instructions.at(-1)!;
      if (step.op === Op.ForNumberLoop) resumeRange(b, step, loopHeader);
      if (step.op === Op.ForEachLoop) resumeIteration(b, step);
    }
  }
  translateScope(b, loopHeader ?? 0);

  b.block = b.graph.entry;
  if (loopHeader === undefined) addFunctionEntry(b, protos[0]!.proto, body);
  else addLoopEntry(b, body);
  return b.graph;
}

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
    pc = translateInstruction(b, instruction) ?? instruction.next;
    if (b.graph.nodeCount > MAX_NODES) throw new Refusal("too large");
  }
  jump(b, end);
}
