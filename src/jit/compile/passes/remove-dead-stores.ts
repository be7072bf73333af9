import { rootOf, type Graph, type Node } from "../ir/graph.ts";
import { BYTES_OF } from "../ir/memory.ts";

/**
 * A new table is filled with nils or a template's values, and then mostly with others at once. This
 * drops the first store where nothing can have seen it before the second.
 */
export function removeDeadStores(graph: Graph): void {
  for (const block of graph.blocks) {
    /** The latest store to each place in an object that only this block's code knows of. */
    const unseen = new Map<Node, Map<string, Node>>();
    const dead = new Set<Node>();
    for (const node of block.nodes) {
      if (node.op === "allocate") unseen.set(node, new Map());
      if (node.op === "store") {
        const [address, value] = node.args as [Node, Node];
        const stores = unseen.get(rootOf(address));
        const place = `${address.id} ${node.access!.offset} ${BYTES_OF[node.access!.width]}`;
        const earlier = stores?.get(place);
        if (earlier) dead.add(earlier);
        stores?.set(place, node);
        // Once an object is stored in an older one, whatever it holds can be reached too.
        if (!stores && rootOf(value).op === "allocate") unseen.clear();
      } else if (rootOf(node) === node) {
        // A snapshot's guards all run before the next store to anything that it has.
        const isOfNewObject = node.args.some((arg) => unseen.has(rootOf(arg)));
        if (isOfNewObject) for (const stores of unseen.values()) stores.clear();
        if (isOfNewObject && node.op !== "snapshot") unseen.clear();
      }
    }
    if (dead.size > 0) block.nodes = block.nodes.filter((node) => !dead.has(node));
  }
}
