import { analyzeFlow } from "../ir/flow.ts";
import type { Graph, Node } from "../ir/graph.ts";

export function hasEffect(node: Node): boolean {
  if (node.op === "call") return node.writes!.length > 0 || node.type === "none";
  return node.op === "store" || node.op === "guard" || node.op === "charge";
}

/** Drops every node that no effect depends on. */
export function removeDeadCode(graph: Graph): void {
  analyzeFlow(graph);
  const live = new Set<Node>();
  for (const block of graph.blocks) {
    for (const node of block.nodes) if (hasEffect(node)) live.add(node);
    if (block.operand) live.add(block.operand);
    if (block.loop) live.add(block.loop.interrupt);
  }
  for (const node of live) {
    for (const arg of node.args) live.add(arg);
    for (const inner of node.body ?? []) if (hasEffect(inner)) live.add(inner);
  }
  const isLive = (node: Node): boolean => live.has(node);
  for (const block of graph.blocks) {
    block.phis = block.phis.filter(isLive);
    block.nodes = block.nodes.filter(isLive);
    for (const node of block.nodes) node.body &&= node.body.filter(isLive);
  }
}
