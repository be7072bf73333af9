// Turns each snapshot into the code that writes it back and goes on in the interpreter.

import { Layout, SIZE_OF } from "../../../generated/layout.ts";
import { Emitter } from "../ir/emitter.ts";
import { writeFrames } from "../ir/frames.ts";
import type { Graph, Node } from "../ir/graph.ts";
import { Alias } from "../ir/memory.ts";
import { UNIT_LINK } from "../profile.ts";

export function expandExits(graph: Graph): void {
  for (const block of graph.blocks) {
    for (const node of block.nodes) {
      if (node.op === "snapshot") node.body = expand(graph, node, node === block.loop?.interrupt);
    }
  }
}

function expand(graph: Graph, snapshot: Node, isInterrupt: boolean): Node[] {
  const block = snapshot.block!;
  const mainline = block.nodes;
  block.nodes = [];
  const emit = new Emitter(graph, block);
  const { frames, slots, top, steps } = snapshot.state!;

  const frame = emit.getState(Layout.State.frame);
  const base = emit.get(Layout.Frame.base, frame);
  // An interrupt runs after the phis have their next values, and before the header has used them.
  const afresh = (node: Node): Node =>
    isInterrupt && node.block === block && node.op !== "phi"
      ? emit.append(graph.copyNode(node, node.args.map(afresh)))
      : node;
  const words = snapshot.args.map(afresh);
  slots.forEach((slot, index) => {
    emit.storeWords(
      Alias.stack,
      base,
      slot * SIZE_OF.Value,
      words[2 * index]!,
      words[2 * index + 1]!,
    );
  });
  snapshot.args = [];
  if (top !== undefined) emit.setState(Layout.State.top, emit.offset(base, top * SIZE_OF.Value));
  if (steps > 0) emit.immediate("charge", "i32", steps);
  writeFrames(emit, frames, frame, base);

  const situation = [frames.length - 1, Number(graph.isLoop)];
  if (isInterrupt) emit.callCore("interruptCompiledLoop", "everything", ...situation);
  else
    emit.callCore(
      "leaveCompiledCode",
      "everything",
      emit.link(UNIT_LINK),
      emit.immediate("failedGuard", "i32", 0),
      ...situation,
    );

  const body = block.nodes;
  block.nodes = mainline;
  return body;
}
