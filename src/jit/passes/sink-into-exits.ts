// Takes off the main path whatever only exits need, and gives each exit a copy: conversions that box
// a value, and whole tables and closures that never escape.

import { analyzeFlow, type Flow } from "../ir/flow.ts";
import { rootOf, type Graph, type Node } from "../ir/graph.ts";
import { DIVISIONS } from "../ir/operators.ts";

export function sinkIntoExits(graph: Graph): void {
  const flow = analyzeFlow(graph);
  const mainline = graph.blocks.flatMap((block) => [...block.phis, ...block.nodes]);
  const positions = new Map(mainline.map((node, index) => [node, index]));
  const stores = storesByObject(mainline);

  // Start from every allocation, and give up on those that turn out to be needed.
  const objects = new Set(mainline.filter((node) => node.op === "allocate"));
  for (const object of objects)
    if (!isFilledInOneGo(object, stores.get(object) ?? [], flow)) objects.delete(object);
  let sunk = findSinkable(graph, mainline, objects);
  while (!isSubset(objects, sunk)) {
    for (const object of objects) if (!sunk.has(object)) objects.delete(object);
    sunk = findSinkable(graph, mainline, objects);
  }

  for (const snapshot of mainline) {
    if (!snapshot.body) continue;
    const comesBefore = (store: Node): boolean => positions.get(store)! < positions.get(snapshot)!;
    snapshot.body = withCopies(graph, snapshot, sunk, (object) =>
      (stores.get(object) ?? []).filter(comesBefore),
    );
  }
  for (const block of graph.blocks) block.nodes = block.nodes.filter((node) => !sunk.has(node));
}

function isSubset(part: ReadonlySet<Node>, whole: ReadonlySet<Node>): boolean {
  return [...part].every((node) => whole.has(node));
}

function storesByObject(nodes: readonly Node[]): Map<Node, Node[]> {
  const stores = new Map<Node, Node[]>();
  for (const node of nodes) {
    const object = node.op === "store" ? rootOf(node.args[0]!) : undefined;
    if (object?.op === "allocate") stores.set(object, [...(stores.get(object) ?? []), node]);
  }
  return stores;
}

/**
 * Whether an exit can tell from its position alone which stores have happened: each must have run
 * exactly once on every path from the allocation to a block after its own.
 */
function isFilledInOneGo(object: Node, stores: readonly Node[], flow: Flow): boolean {
  const home = object.block!;
  return [...new Set(stores.map((store) => store.block!))].every((block) => {
    if (flow.loopOf(block) !== flow.loopOf(home)) return false;
    const later = flow.order.slice(flow.indexOf(block));
    return later.every((other) => !flow.dominates(home, other) || flow.dominates(block, other));
  });
}

/** The objects, their stores and the cheap operations that nothing on the main path then uses. */
function findSinkable(
  graph: Graph,
  mainline: readonly Node[],
  objects: ReadonlySet<Node>,
): Set<Node> {
  const sunk = new Set(
    mainline.filter((node) => {
      if (node.op === "store") return objects.has(rootOf(node.args[0]!));
      // Sinking an operation on two variables would keep both alive in place of one.
      const isCheap =
        node.isPure &&
        !node.isPureCall &&
        !DIVISIONS.has(node.op) &&
        node.args.filter((arg) => arg.block).length <= 1;
      return isCheap || objects.has(node);
    }),
  );
  const needed = new Set(mainline.filter((node) => !sunk.has(node)));
  for (const block of graph.blocks) {
    if (block.operand) needed.add(block.operand);
    // The loop goes on after an interrupt, and an object may not be made twice.
    for (const node of block.loop?.interrupt.body ?? []) {
      for (const arg of node.args) if (rootOf(arg).op === "allocate") needed.add(arg);
    }
  }
  for (const node of needed) {
    sunk.delete(node);
    for (const arg of node.args) needed.add(arg);
  }
  return sunk;
}

function withCopies(
  graph: Graph,
  snapshot: Node,
  sunk: ReadonlySet<Node>,
  storesTo: (object: Node) => Node[],
): Node[] {
  const body: Node[] = [];
  const copies = new Map<Node, Node>();
  const pendingStores: Node[] = [];

  function copyOf(node: Node): Node {
    let copy = sunk.has(node) ? copies.get(node) : node;
    if (!copy) {
      copy = graph.copyNode(node, node.args.map(copyOf));
      copy.block = snapshot.block;
      copies.set(node, copy);
      body.push(copy);
      if (node.op === "allocate") pendingStores.push(...storesTo(node));
    }
    return copy;
  }

  for (const node of snapshot.body!) {
    node.args = node.args.map(copyOf);
    while (pendingStores.length > 0) copyOf(pendingStores.shift()!);
    body.push(node);
  }
  return body;
}
