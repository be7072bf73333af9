// Takes off the main path whatever only exits need, and gives each exit a copy: conversions that box
// a value, and whole tables and closures that never escape.

import { analyzeFlow, type Flow } from "../ir/flow.ts";
import { rootOf, type Graph, type Node } from "../ir/graph.ts";
import { DIVISIONS } from "../ir/operators.ts";

// Every exit gets its own copies, so without these bounds the code could grow with the square.
/** Stores that make one object. A table takes about eight, and two more for each field. */
const MAX_STORES = 400;
/** Cheap operations that each use the one before. */
const MAX_CHAIN = 16;

/** By allocation, in the order of the code. */
type Stores = ReadonlyMap<Node, readonly Node[]>;

export function sinkIntoExits(graph: Graph): void {
  const flow = analyzeFlow(graph);
  const mainline = graph.blocks.flatMap((block) => [...block.phis, ...block.nodes]);
  const positions = new Map(mainline.map((node, index) => [node, index]));
  const stores = storesByObject(mainline);

  const objects = mainline.filter(
    (node) =>
      node.op === "allocate" && isSmall(node, stores) && isFilledInOneGo(node, stores, flow),
  );
  const sunk = findSinkable(graph, mainline, new Set(objects), stores);

  for (const snapshot of mainline) {
    if (!snapshot.body) continue;
    const comesBefore = (store: Node): boolean => positions.get(store)! < positions.get(snapshot)!;
    snapshot.body = withCopies(graph, snapshot, sunk, (object) =>
      stores.get(object)!.filter(comesBefore),
    );
  }
  for (const block of graph.blocks) block.nodes = block.nodes.filter((node) => !sunk.has(node));
}

function storesByObject(nodes: readonly Node[]): Stores {
  const stores = new Map<Node, Node[]>();
  for (const node of nodes) {
    if (node.op === "allocate") stores.set(node, []);
    if (node.op === "store") stores.get(rootOf(node.args[0]!))?.push(node);
  }
  return stores;
}

/** With all the objects that it holds. */
function isSmall(object: Node, stores: Stores): boolean {
  const reached = new Set([object]);
  let count = 0;
  for (const holder of reached) {
    const own = stores.get(holder) ?? [];
    if ((count += own.length) > MAX_STORES) return false;
    for (const { args } of own) reached.add(rootOf(args[1]!));
  }
  return true;
}

/**
 * Whether an exit can tell from its position alone which stores have happened: each must have run
 * exactly once on every path from the allocation to a block after its own.
 */
function isFilledInOneGo(object: Node, stores: Stores, flow: Flow): boolean {
  const home = object.block!;
  return [...new Set(stores.get(object)!.map((store) => store.block!))].every(
    (block) => flow.loopOf(block) === flow.loopOf(home) && flow.dominatesRest(block, home),
  );
}

function findCheap(mainline: readonly Node[]): Set<Node> {
  const depths = new Map<Node, number>();
  for (const node of mainline) {
    if (!node.isPure || node.isPureCall || DIVISIONS.has(node.op)) continue;
    const variables = node.args.filter((arg) => arg.block);
    const depth = 1 + (depths.get(variables[0]!) ?? 0);
    // Sinking an operation on two variables would keep both alive in place of one.
    if (variables.length <= 1 && depth <= MAX_CHAIN) depths.set(node, depth);
  }
  return new Set(depths.keys());
}

/** The objects, their stores and the cheap operations that nothing on the main path then uses. */
function findSinkable(
  graph: Graph,
  mainline: readonly Node[],
  objects: ReadonlySet<Node>,
  stores: Stores,
): Set<Node> {
  // Start from all of them, and give up on those that turn out to be needed.
  const sunk = findCheap(mainline);
  for (const object of objects) for (const node of [object, ...stores.get(object)!]) sunk.add(node);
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
    for (const store of stores.get(node) ?? []) needed.add(store);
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
