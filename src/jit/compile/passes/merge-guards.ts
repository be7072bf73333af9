import { Tag } from "../../../abi/tags.ts";
import type { Graph, Node } from "../ir/graph.ts";

/**
 * A read checks that its result is not nil, or no cell, and the use of that result soon checks its
 * type. While both would leave by the same exit, the second check can take the first one's place.
 */
export function mergeGuards(graph: Graph): void {
  for (const block of graph.blocks) {
    const exclusions = new Map<Node, Node>();
    for (const guard of block.nodes) {
      if (guard.op !== "guard") continue;
      const [condition, snapshot] = guard.args as [Node, Node];
      const [tag, expected] = condition.args;
      if (tag?.op !== "i32.wrap" || !expected?.isConstant) continue;
      if (expected.value === Tag.Nil || expected.value === Tag.Cell) {
        if (condition.op === "i32.ne") exclusions.set(tag, guard);
      } else if (condition.op === "i32.eq" && exclusions.get(tag)?.args[1] === snapshot) {
        // Loads are anchored to the guard that gives a type, never to one that only rules one out.
        exclusions.get(tag)!.replacement = block.anchor;
      }
    }
  }
  graph.applyReplacements();
}
