import { resolve, type Graph, type Node } from "../ir/graph.ts";

/** Replaces each phi that can only ever be one value. */
export function removeTrivialPhis(graph: Graph): void {
  let count = 0;
  const visit = (phi: Node): void => {
    if (!phi.replacement && (phi.replacement = onlyValueOf(phi))) count++;
  };
  for (let before = -1; count > before;) {
    before = count;
    graph.blocks.forEach(({ phis }) => phis.forEach(visit));
  }
  if (count > 0) graph.applyReplacements();
}

export function onlyValueOf(phi: Node): Node | undefined {
  let only: Node | undefined;
  for (let index = 0; index < phi.args.length; index++) {
    const value = resolve(phi.args[index]!);
    if (value === phi || value === only) continue;
    if (only) return undefined;
    only = value;
  }
  return only;
}
