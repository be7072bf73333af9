import type { Graph, Node } from "../ir/graph.ts";
import { retain } from "../ir/tables.ts";

const LIVE = 1;

function hasEffect({ op, writes, type }: Node): boolean {
  if (op === "call") return writes!.length > 0 || type === "none";
  return op === "store" || op === "guard" || op === "charge" || op === "count";
}

/** Drops every node that no effect depends on. */
export function removeDeadCode(graph: Graph): void {
  const marks = new Uint8Array(graph.nodeCount);
  const pending: Node[] = [];
  const snapshots: Node[] = [];

  function mark(node: Node): void {
    if (marks[node.id] === LIVE) return;
    marks[node.id] = LIVE;
    pending.push(node);
  }

  function markEffects(nodes: readonly Node[]): void {
    for (let index = 0; index < nodes.length; index++)
      if (hasEffect(nodes[index]!)) mark(nodes[index]!);
  }

  graph.blocks.forEach(({ nodes, operand, loop }) => {
    markEffects(nodes);
    if (operand) mark(operand);
    if (loop) mark(loop.interrupt);
    while (pending.length > 0) {
      const node = pending.pop()!;
      for (let index = 0; index < node.args.length; index++) mark(node.args[index]!);
      if (!node.body) continue;
      markEffects(node.body);
      snapshots.push(node);
    }
  });
  graph.blocks.forEach(({ phis, nodes }) => {
    retain(phis, marks, LIVE);
    retain(nodes, marks, LIVE);
  });
  snapshots.forEach(({ body }) => retain(body!, marks, LIVE));
}
