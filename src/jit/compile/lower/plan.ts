// What lowering needs to know of a whole graph before it begins.

import type { Graph, Node } from "../ir/graph.ts";

/** Keeps expression trees shallow enough for binaryen's recursion and ours. */
const MAX_DEPTH = 24;
/** The same for cold arms. This is enough for those that follow a call. */
const MAX_ARM_BLOCKS = 4;

/** Tables by id. */
export interface Plan {
  /** A snapshot's uses are its guards. */
  readonly useCounts: Uint32Array;
  /** Not zero for a node that is computed in the place of its one use. */
  readonly folded: Uint8Array;
  /** Not zero for a block that is lowered in the place of the branch to it. */
  readonly coldArms: Uint8Array;
}

export function planFor(graph: Graph): Plan {
  const useCounts = countUses(graph);
  return { useCounts, folded: findFolded(graph, useCounts), coldArms: findColdArms(graph) };
}

/**
 * A few cold blocks with one way in become the arm of an `if`. In their place in the order, which may be
 * near the end, they would need labels, and would keep their operands' locals taken all the way there.
 */
function findColdArms({ blocks, blockCount }: Graph): Uint8Array {
  const sizes = new Uint8Array(blockCount);
  blocks.toReversed().forEach(({ id, isCold, predecessors, terminator, successors }) => {
    if (!isCold || predecessors.length !== 1 || terminator === "repeat") return;
    let size = 1;
    if (terminator === "branch")
      size +=
        (sizes[successors[0]!.id] || MAX_ARM_BLOCKS) + (sizes[successors[1]!.id] || MAX_ARM_BLOCKS);
    else if (terminator === "jump") size += sizes[successors[0]!.id]!;
    if (size <= MAX_ARM_BLOCKS) sizes[id] = size;
  });
  return sizes;
}

function countUses(graph: Graph): Uint32Array {
  const counts = new Uint32Array(graph.nodeCount);
  graph.forEachNode(({ op, args }) => {
    for (let index = 0; index < args.length; index++) counts[args[index]!.id]!++;
    // Lowering names this one's operand twice.
    if (op === "vector.rotate") counts[args[0]!.id]!++;
  });
  graph.blocks.forEach(({ operand }) => operand && counts[operand.id]!++);
  return counts;
}

/**
 * A node that its one use computes in place needs no local. That halves the wasm, and with it the time
 * that binaryen and the engine take.
 */
function findFolded(graph: Graph, useCounts: Uint32Array): Uint8Array {
  const folded = new Uint8Array(graph.nodeCount);
  /** Of each candidate's tree. */
  const depths = new Uint8Array(graph.nodeCount);
  /**
   * The walk numbers its lists of nodes, and the stretches between effects. A candidate can be folded
   * within its list; or if its tree reads memory, within its stretch.
   */
  const scopes = new Uint32Array(graph.nodeCount);
  let scopeCount = 0;

  function foldWithin(nodes: readonly Node[], last: Node | undefined): void {
    const list = ++scopeCount;
    let stretch = ++scopeCount;
    for (let position = 0; position < nodes.length; position++) {
      const { id, op, args, isPure, body } = nodes[position]!;
      let depth = 0;
      let reads = op === "load";
      for (let index = 0; index < args.length; index++) {
        const arg = args[index]!.id;
        if (scopes[arg] !== list && scopes[arg] !== stretch) continue;
        folded[arg] = 1;
        if (depths[arg]! > depth) depth = depths[arg]!;
        reads ||= scopes[arg] === stretch;
      }
      if (isPure ? op !== "call" : op === "load" || op === "failedGuard") {
        if (useCounts[id] !== 1 || depth >= MAX_DEPTH) continue;
        depths[id] = depth + 1;
        scopes[id] = reads ? stretch : list;
      } else if (body) {
        foldWithin(body, undefined);
      } else if (op !== "guard") {
        stretch = ++scopeCount;
      }
    }
    if (last === undefined) return;
    const isLastCall = last.op === "call" && last === nodes.at(-1) && useCounts[last.id] === 1;
    if (isLastCall || scopes[last.id] === list || scopes[last.id] === stretch) folded[last.id] = 1;
  }

  graph.blocks.forEach(({ nodes, terminator, operand }) =>
    foldWithin(nodes, terminator === "repeat" ? undefined : operand),
  );
  return folded;
}
