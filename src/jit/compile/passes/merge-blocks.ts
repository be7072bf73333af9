import { analyzeFlow } from "../ir/flow.ts";
import type { Graph } from "../ir/graph.ts";

/** Joins each block that has one way in to the block before it, if that has one way out. */
export function mergeBlocks(graph: Graph): void {
  analyzeFlow(graph);
  const absorbed = new Set<object>();
  for (const block of graph.blocks) {
    if (absorbed.has(block)) continue;
    while (block.terminator.kind === "jump") {
      const next = block.terminator.target;
      if (next.predecessors.length > 1 || next.phis.length > 0) break;
      for (const node of [next.anchor, ...next.nodes]) node.block = block;
      for (const node of next.nodes) block.nodes.push(node);
      block.terminator = next.terminator;
      next.anchor.replacement = block.anchor;
      for (const { predecessors } of next.successors)
        predecessors[predecessors.indexOf(next)] = block;
      absorbed.add(next);
    }
  }
  if (absorbed.size === 0) return;
  graph.blocks = graph.blocks.filter((block) => !absorbed.has(block));
  graph.applyReplacements();
}
