// Bytecode and feedback to IR, by abstract interpretation of the blocks in reverse postorder.
//
// `bytecode/` analyses a proto, and `builder/` keeps what is known at one point of it. `instructions.ts`
// sends each instruction on to `control/`, `operators/`, `objects/`, `calls/` or `builtins/`.

import { Op } from "../../../decoder/index.ts";
import { Layout } from "../../../generated/layout.ts";
import { Tag } from "../../../abi/tags.ts";
import type { Graph } from "../ir/graph.ts";
import { slotAlias } from "../ir/memory.ts";
import type { UnitRequest } from "../profile.ts";
import { Refusal } from "../refusal.ts";
import { Builder } from "./builder/builder.ts";
import { addFunctionEntry, addLoopEntry } from "./control/entries.ts";
import { resumeIteration } from "./control/generic-loops.ts";
import { translateInstruction } from "./instructions.ts";
import { newScope, translateScope } from "./control/walk.ts";
import { resumeRange } from "./control/numeric-loops.ts";
import { object } from "./builder/values.ts";

export function translate(request: UnitRequest): Graph {
  const b = new Builder(request, translateInstruction);
  const { loopHeader, protos } = request;
  const body = b.block;
  const closure = b.load(
    { alias: slotAlias(-1), offset: Layout.Value.payload.offset, width: "i32" },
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
  b.graph.updateFlow();
  return b.graph;
}
