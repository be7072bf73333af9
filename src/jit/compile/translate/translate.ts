// Bytecode and feedback to IR, by abstract interpretation of the blocks in reverse postorder.
//
// `bytecode/` analyses a proto, and `builder/` keeps what is known at one point of it. `instructions.ts`
// sends each instruction on to `control/`, `operators/`, `objects/`, `calls/` or `builtins/`.

import { Layout } from "../../../generated/layout.ts";
import { MAX_UNCHECKED_STEPS } from "../../../abi/limits.ts";
import { Tag } from "../../../abi/tags.ts";
import type { Graph, Translation } from "../ir/graph.ts";
import { slotAlias } from "../ir/memory.ts";
import { MAX_WHOLE_WORDS, type UnitRequest } from "../profile.ts";
import { Refusal } from "../refusal.ts";
import { Builder } from "./builder/builder.ts";
import { divide } from "./bytecode/parts.ts";
import { arriveAt } from "./control/jumps.ts";
import { addFunctionEntry, addLoopEntry, addResumptionEntry, dispatch } from "./control/entries.ts";
import { translateInstruction } from "./instructions.ts";
import { itemsOf, newScope, translateScope, translateSequence } from "./control/walk.ts";
import { resumeCalls, resumeLoop } from "./control/resumptions.ts";
import { object } from "./builder/values.ts";

/** All of a unit's IR is in memory at once. */
const MAX_NODES_IN_PARTS = 500_000;

export function translate(request: UnitRequest): Translation {
  const { loopHeader, protos, maxWholeWords = MAX_WHOLE_WORDS } = request;
  const b = begin(request);
  const body = b.block;
  if (!b.scope.analysis.flow.isReducible) throw new Refusal("a loop has more than one entry");
  const { kind } = b.graph;
  if (kind === "loop" && !b.scope.region) throw new Refusal("the jump closes no loop");
  if (kind === "resumption") {
    resumeCalls(b);
    translateSequence(b, itemsOf(b.scope));
  } else {
    b.parts = divide(b.scope.analysis.flow, itemsOf(b.scope), maxWholeWords);
    b.moveTo(loopHeader ?? 0);
    if (kind === "loop") resumeLoop(b, b.scope.region!);
    translateScope(b, loopHeader ?? 0);
  }

  const parts = new Map<number, Graph>();
  let nodeCount = 0;
  for (const part of b.parts?.reached ?? []) {
    parts.set(part, translatePart(b, part));
    nodeCount += parts.get(part)!.nodeCount;
    if (nodeCount > MAX_NODES_IN_PARTS) throw new Refusal("too large");
  }

  b.block = b.graph.entry;
  if (kind === "function") addFunctionEntry(b, protos[0]!.proto, body);
  else if (kind === "loop") addLoopEntry(b, body);
  else addResumptionEntry(b, body);
  b.graph.updateFlow();
  return { main: b.graph, parts };
}

/** A builder at the start of its graph's body, in the unit's own scope. */
function begin(request: UnitRequest): Builder {
  const b = new Builder(request, translateInstruction);
  const closure = b.load(
    { alias: slotAlias(-1), offset: Layout.Value.payload.offset, width: "i32" },
    b.slotAddress(-1),
  );
  b.scope = newScope(b, 0, 0, object(Tag.Function, closure), undefined);
  return b;
}

/** A part takes the pc to go on from. The unit's entry, which `main` builds, makes room for it. */
function translatePart(main: Builder, part: number): Graph {
  const parts = main.parts!;
  const b = Object.assign(begin(main.request), { parts, part });
  const body = b.block;
  b.state.uncheckedSteps = MAX_UNCHECKED_STEPS + 1;
  dispatch(b, b.graph.newLeaf("parameter", "i32", 0), parts.entriesOf(part), (pc) =>
    arriveAt(b, pc),
  );
  translateSequence(b, parts.sequences[part]!);
  b.block = b.graph.entry;
  b.jumpTo(body);
  b.graph.updateFlow();
  main.slotCount = Math.max(main.slotCount, b.slotCount);
  main.inlineDepth = Math.max(main.inlineDepth, b.inlineDepth);
  return b.graph;
}
