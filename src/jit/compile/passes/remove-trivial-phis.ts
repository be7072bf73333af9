import { analyzeFlow } from "../ir/flow.ts";
import { resolve, type Graph, type Node } from "../ir/graph.ts";

/** Replaces each phi that can only ever be one value. */
export function removeTrivialPhis(graph: Graph): void {
  analyzeFlow(graph);
  const phis = graph.blocks.flatMap((block) => block.phis);
  for (let hasChanged = true; hasChanged;) {
    hasChanged = false;
    for (const phi of phis) {
      if (phi.replacement) continue;
      phi.replacement = onlyValueOf(phi);
      hasChanged ||= phi.replacement !== undefined;
    }
  }
  if (phis.some((phi) => phi.replacement)) graph.applyReplacements();
}

export function onlyValueOf(phi: Node): Node | undefined {
  const values = new Set(phi.args.map(resolve));
  values.delete(phi);
  return values.size === 1 ? [...values][0] : undefined;
}
