import { Tag } from "../../../abi/tags.ts";
import { applyReplacementsTo, type Block, type Graph, type Node } from "../ir/graph.ts";

/**
 * A read checks that its result is not nil, or no cell, and the use of that result soon checks its
 * type. While both would leave by the same exit, the second check can take the first one's place.
 */
export function mergeGuards(graph: Graph): void {
  /** By tag, the latest guard that has ruled one out. */
  const exclusions = new Map<Node, Node>();
  const changed = new Set<Block>();
  graph.forEachNode((guard) => {
    if (guard.op !== "guard") return;
    const { op, args } = guard.args[0]!;
    if (op !== "i32.eq" && op !== "i32.ne") return;
    const tag = args[0]!;
    const { isConstant, value } = args[1]!;
    if (tag.op !== "i32.wrap" || !isConstant) return;
    if (value === Tag.Nil || value === Tag.Cell) {
      if (op === "i32.ne") exclusions.set(tag, guard);
      return;
    }
    const earlier = exclusions.get(tag);
    if (op !== "i32.eq" || earlier?.block !== guard.block || earlier!.args[1] !== guard.args[1])
      return;
    // Loads are anchored to the guard that gives a type, never to one that only rules one out.
    earlier!.replacement = guard.block!.anchor;
    changed.add(guard.block!);
  });
  for (const { nodes } of changed) applyReplacementsTo(nodes);
}
