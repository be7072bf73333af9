import type { Graph, Node } from "../ir/graph.ts";

/** Keeps expression trees shallow enough for binaryen's recursion and ours. */
const MAX_DEPTH = 24;

/**
 * The nodes that need no local, because their one use can compute them in place. That halves the wasm,
 * and with it the time that binaryen and the engine take.
 */
export function findFoldable(graph: Graph): Set<Node> {
  const useCounts = new Uint32Array(graph.nodeCount);
  graph.forEachNode((node) => {
    // Lowering names this one's operand twice.
    for (const arg of node.args) useCounts[arg.id]! += node.op === "vector.rotate" ? 2 : 1;
  });
  for (const { operand } of graph.blocks) if (operand) useCounts[operand.id]!++;

  const folded = new Set<Node>();
  const foldWithin = (nodes: readonly Node[], last: Node | undefined): void => {
    /** Candidates, each with the depth of its tree. */
    const pending = new Map<Node, number>();
    /** Those of them whose trees read memory. */
    const reading = new Set<Node>();
    for (const node of nodes) {
      let depth = 0;
      let reads = node.op === "load";
      for (const arg of node.args) {
        if (!pending.has(arg)) continue;
        folded.add(arg);
        depth = Math.max(depth, pending.get(arg)!);
        reads ||= reading.has(arg);
      }
      if (node.body) foldWithin(node.body, undefined);
      const isMovable =
        (node.isPure && !node.isPureCall) || node.op === "load" || node.op === "failedGuard";
      if (isMovable && useCounts[node.id] === 1 && depth < MAX_DEPTH) {
        pending.set(node, depth + 1);
        if (reads) reading.add(node);
      } else if (!isMovable && node.op !== "guard" && node.op !== "snapshot") {
        for (const stale of reading) pending.delete(stale);
        reading.clear();
      }
    }
    if (last && pending.has(last)) folded.add(last);
  };
  for (const block of graph.blocks)
    foldWithin(block.nodes, block.terminator.kind === "repeat" ? undefined : block.operand);
  return folded;
}
