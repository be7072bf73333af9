import { ControlFlow, type Loop } from "./control-flow.ts";
import { rootOf, type Block, type Graph, type Terminator } from "./graph.ts";
import { INTERRUPT_WRITES, type Writes } from "./memory.ts";

export type Flow = ControlFlow<Block>;

/** Most passes change no edge, so an analysis is kept with the terminators that it was made from. */
const latest = new WeakMap<Graph, { flow: Flow; terminators: readonly Terminator[] }>();

/** Analyses the graph, drops its unreachable blocks, and puts the rest in reverse postorder. */
export function analyzeFlow(graph: Graph): Flow {
  const kept = latest.get(graph);
  const isCurrent =
    kept?.flow.order === graph.blocks &&
    graph.blocks.every((block, index) => block.terminator === kept.terminators[index]);
  if (isCurrent) return kept.flow;

  const flow = new ControlFlow(graph.entry, (block) =>
    block.successors.sort((a, b) => Number(a.isCold) - Number(b.isCold)),
  );
  graph.blocks = flow.order;
  for (const block of graph.blocks) {
    for (const source of block.predecessors.filter((candidate) => !flow.isReachable(candidate))) {
      block.removePredecessor(source);
    }
    if (flow.loopOf(block)?.header !== block) block.loop = undefined;
  }
  latest.set(graph, { flow, terminators: graph.blocks.map((block) => block.terminator) });
  return flow;
}

/** What one turn of a loop may overwrite, apart from the objects that it allocates itself. */
export function writesOf(loop: Loop<Block>, flow: Flow): Writes {
  const written = new Set(INTERRUPT_WRITES);
  for (const block of loop.members) {
    for (const node of block.nodes) {
      if (node.writes === "everything") return node.writes;
      for (const alias of node.writes ?? []) written.add(alias);
      if (node.op !== "store") continue;
      const object = rootOf(node.args[0]!);
      if (object.op !== "allocate" || !flow.isInLoop(object.block!, loop))
        written.add(node.access!.alias);
    }
  }
  return [...written];
}
