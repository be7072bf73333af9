import type { Block, Graph } from "../ir/graph.ts";

/** Joins each block that has one way in to the block before it, if that has one way out. */
export function mergeBlocks(graph: Graph): void {
  let hasMerged = false;
  graph.blocks.forEach((block) => {
    while (block.terminator === "jump") {
      const next = block.successors[0]!;
      if (next.predecessors.length > 1 || next.phis.length > 0) break;
      absorb(block, next);
      hasMerged = true;
    }
  });
  if (hasMerged) graph.updateFlow();
}

function absorb(block: Block, next: Block): void {
  next.nodes.forEach((node) => {
    node.block = block;
    block.nodes.push(node);
  });
  next.anchor.replacement = block.anchor;
  block.terminator = next.terminator;
  block.operand = next.operand;
  block.successors = next.successors;
  for (const { predecessors } of next.successors) predecessors[predecessors.indexOf(next)] = block;
  next.terminator = "unreachable";
}
