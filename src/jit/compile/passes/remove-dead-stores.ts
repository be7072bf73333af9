import { applyReplacementsTo, rootOf, type Block, type Graph, type Node } from "../ir/graph.ts";
import { BYTES_OF } from "../ir/memory.ts";

/**
 * A new table is filled with nils or a template's values, and then mostly with others at once. This
 * drops the first store where nothing can have seen it before the second.
 */
export function removeDeadStores(graph: Graph): void {
  graph.blocks.forEach((block) => {
    if (block.nodes.some(isAllocation)) removeFrom(block);
  });
}

function isAllocation({ op }: Node): boolean {
  return op === "allocate";
}

function removeFrom({ nodes, anchor }: Block): void {
  /** Objects that only this block's code knows of, each with the latest store at each offset. */
  const unseen = new Map<Node, Map<number, Node>>();
  const isUnseen = (node: Node): boolean => unseen.has(rootOf(node));
  nodes.forEach((node) => {
    const { op, args, access } = node;
    if (op === "allocate") {
      unseen.set(node, new Map());
    } else if (op === "store") {
      const stores = unseen.get(rootOf(args[0]!));
      const earlier = stores?.get(access!.offset);
      if (
        earlier &&
        earlier.args[0] === args[0] &&
        BYTES_OF[earlier.access!.width] === BYTES_OF[access!.width]
      )
        earlier.replacement = anchor;
      stores?.set(access!.offset, node);
      // Once an object is stored in an older one, whatever it holds can be reached too.
      if (!stores && isAllocation(rootOf(args[1]!))) unseen.clear();
    } else if (unseen.size > 0 && rootOf(node) === node && args.some(isUnseen)) {
      // A snapshot's guards all run before the next store to anything that it has.
      if (op === "snapshot") unseen.forEach((stores) => stores.clear());
      else unseen.clear();
    }
  });
  applyReplacementsTo(nodes);
}
