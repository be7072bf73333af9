// Takes off the main path whatever only exits need, and gives each exit a copy: conversions that box
// a value, and whole tables and closures that never escape.

import { rootOf, type Flow, type Graph, type Node } from "../ir/graph.ts";
import { DIVISIONS } from "../ir/operators.ts";
import { retain } from "../ir/tables.ts";
import { removeDeadCode } from "./remove-dead-code.ts";

// Every exit gets its own copies, so without these bounds the code could grow with the square.
/** Stores that make one object. A table takes about eight, and two more for each field. */
const MAX_STORES = 400;
/** Cheap operations that each use the one before. */
const MAX_CHAIN = 16;

/** By allocation, in the order of the code. */
type Stores = ReadonlyMap<Node, readonly Node[]>;

const STAYS = 0;
const SINKS = 1;

/** Starts from all that could sink, and gives up on what the main path turns out to need. */
export function sinkIntoExits(graph: Graph): void {
  const { marks, positions, stores, snapshots } = survey(graph);
  stores.forEach((own, object) => {
    if (!isSmall(object, stores) || !isFilledInOneGo(object, own, graph.flow)) return;
    marks[object.id] = SINKS;
    own.forEach((store) => (marks[store.id] = SINKS));
  });
  keepWhatIsNeeded(graph, marks, stores);

  const isSunk = ({ id }: Node): boolean => marks[id] === SINKS;
  const usesSunk = ({ args }: Node): boolean => args.some(isSunk);
  snapshots.forEach((snapshot) => {
    if (!snapshot.body!.some(usesSunk)) return;
    const comesBefore = (store: Node): boolean => positions[store.id]! < positions[snapshot.id]!;
    snapshot.body = withCopies(graph, snapshot, isSunk, (object) =>
      stores.get(object)!.filter(comesBefore),
    );
  });
  graph.blocks.forEach(({ nodes }) => retain(nodes, marks, STAYS));
  // What was stored in an object that no exit needs is not needed either.
  if ([...stores.keys()].some(isSunk)) removeDeadCode(graph);
}

interface Survey {
  /** By id. So far only the cheap operations are marked to sink. */
  readonly marks: Uint8Array;
  readonly positions: Uint32Array;
  readonly stores: Stores;
  readonly snapshots: readonly Node[];
}

function survey({ flow, nodeCount }: Graph): Survey {
  const marks = new Uint8Array(nodeCount);
  const chains = new Uint8Array(nodeCount);
  const positions = new Uint32Array(nodeCount);
  const stores = new Map<Node, Node[]>();
  const snapshots: Node[] = [];
  let position = 0;

  function visit(node: Node): void {
    const { id, op, args } = node;
    positions[id] = position++;
    if (node.isPure) {
      const chain = chainEndingIn(node, chains);
      if (chain > MAX_CHAIN) return;
      chains[id] = chain;
      marks[id] = SINKS;
    } else if (op === "store") {
      const object = rootOf(args[0]!);
      if (object.op === "allocate") stores.get(object)!.push(node);
    } else if (op === "allocate") {
      stores.set(node, []);
    } else if (op === "snapshot") {
      snapshots.push(node);
    }
  }

  flow.preorder.forEach(({ nodes }) => nodes.forEach(visit));
  return { marks, positions, stores, snapshots };
}

/** How many cheap operations lead up to this one, and with it. More than any bound if it is not cheap. */
function chainEndingIn({ op, args }: Node, chains: Uint8Array): number {
  let variable: Node | undefined;
  for (let index = 0; index < args.length; index++) {
    if (!args[index]!.block) continue;
    // Sinking an operation on two variables would keep both alive in place of one.
    if (variable) return MAX_CHAIN + 1;
    variable = args[index];
  }
  if (op === "call" || DIVISIONS.has(op)) return MAX_CHAIN + 1;
  return variable ? chains[variable.id]! + 1 : 1;
}

/** With all the objects that it holds. */
function isSmall(object: Node, stores: Stores): boolean {
  const reached = new Set([object]);
  let count = 0;
  for (const holder of reached) {
    const own = stores.get(holder) ?? [];
    if ((count += own.length) > MAX_STORES) return false;
    own.forEach(({ args }) => args[1]!.block && reached.add(rootOf(args[1]!)));
  }
  return true;
}

/**
 * Whether an exit can tell from its position alone which stores have happened: each must have run
 * exactly once on every path from the allocation to a block after its own.
 */
function isFilledInOneGo({ block: home }: Node, stores: readonly Node[], flow: Flow): boolean {
  return stores.every(
    ({ block }) =>
      block === home ||
      (flow.loopOf(block!) === flow.loopOf(home!) && flow.dominatesRest(block!, home!)),
  );
}

function keepWhatIsNeeded(graph: Graph, marks: Uint8Array, stores: Stores): void {
  // The bounds on what may sink also bound the depth of this.
  function keep(node: Node): void {
    if (marks[node.id] !== SINKS) return;
    marks[node.id] = STAYS;
    keepOperands(node);
    if (node.op === "allocate") stores.get(node)!.forEach(keep);
  }

  function keepOperands({ id, args }: Node): void {
    if (marks[id] === STAYS) for (let index = 0; index < args.length; index++) keep(args[index]!);
  }

  graph.blocks.forEach(({ phis, nodes, operand, loop }) => {
    phis.forEach(keepOperands);
    nodes.forEach(keepOperands);
    if (operand) keep(operand);
    // The loop goes on after an interrupt, and an object may not be made twice.
    loop?.interrupt.body!.forEach(({ args }) =>
      args.filter((arg) => rootOf(arg).op === "allocate").forEach(keep),
    );
  });
}

function withCopies(
  graph: Graph,
  snapshot: Node,
  isSunk: (node: Node) => boolean,
  storesTo: (object: Node) => Node[],
): Node[] {
  const body: Node[] = [];
  const copies = new Map<Node, Node>();
  const pendingStores: Node[] = [];

  function copyOf(node: Node): Node {
    let copy = isSunk(node) ? copies.get(node) : node;
    if (!copy) {
      const args: Node[] = [];
      node.args.forEach((arg) => args.push(copyOf(arg)));
      copy = graph.copyNode(node, args);
      copy.block = snapshot.block;
      copies.set(node, copy);
      body.push(copy);
      if (node.op === "allocate") pendingStores.push(...storesTo(node));
    }
    return copy;
  }

  snapshot.body!.forEach((node) => {
    node.args.forEach((arg, index) => (node.args[index] = copyOf(arg)));
    while (pendingStores.length > 0) copyOf(pendingStores.shift()!);
    body.push(node);
  });
  return body;
}
