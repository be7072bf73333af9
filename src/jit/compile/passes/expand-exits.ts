// Turns each snapshot into the code that writes it back and goes on in the interpreter.

import { Layout, SIZE_OF } from "../../../generated/layout.ts";
import { countStretches } from "../ir/counts.ts";
import { Emitter } from "../ir/emitter.ts";
import { writeFrames } from "../ir/frames.ts";
import type { Graph, Node } from "../ir/graph.ts";
import { Alias } from "../ir/memory.ts";
import { UNIT_LINK } from "../profile.ts";

export function expandExits(graph: Graph): void {
  graph.blocks.forEach((block) => {
    const { nodes, loop } = block;
    for (let index = 0; index < nodes.length; index++) {
      const node = nodes[index]!;
      if (node.op !== "snapshot") continue;
      node.body = block.nodes = [];
      expand(new Emitter(graph, block), node, node === loop?.interrupt);
    }
    block.nodes = nodes;
  });
}

function expand(emit: Emitter, snapshot: Node, isInterrupt: boolean): void {
  const { frame, slots, top, steps, uncounted } = snapshot.state!;
  const words = isInterrupt ? snapshot.args.map((word) => afresh(emit, word)) : snapshot.args;
  snapshot.args = [];
  for (let index = 0; index < slots.length; index++) {
    const offset = slots[index]! * SIZE_OF.Value;
    emit.storeWords(Alias.stack, emit.base(), offset, words[2 * index]!, words[2 * index + 1]!);
  }
  if (top !== undefined) emit.setState(Layout.State.top, emit.slotAddress(top));
  if (steps > 0) emit.immediate("charge", "i32", steps);
  countStretches(emit, uncounted);
  writeFrames(emit, frame);

  const isLoop = Number(emit.graph.isLoop);
  if (isInterrupt) {
    emit.callCore("interruptCompiledLoop", "everything", frame.depth, isLoop);
  } else {
    const guard = emit.immediate("failedGuard", "i32", 0);
    emit.callCore(
      "leaveCompiledCode",
      "everything",
      emit.link(UNIT_LINK),
      guard,
      frame.depth,
      isLoop,
    );
  }
}

/** An interrupt runs after the phis have their next values, and before the header has used them. */
function afresh(emit: Emitter, node: Node): Node {
  if (node.block !== emit.block || node.op === "phi") return node;
  return emit.append(
    emit.graph.copyNode(
      node,
      node.args.map((arg) => afresh(emit, arg)),
    ),
  );
}
