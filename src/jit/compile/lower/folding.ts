import type { Graph, Node } from "../ir/graph.ts";

/** Keeps expression trees shallow enough for binaryen's recursion and ours. */
const MAX_DEPTH = 24;

/** By id. A snapshot's uses are its guards. */
export function countUses(graph: Graph): Uint32Array {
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
 * Marks the nodes that need no local, because their one use can compute them in place. That halves the
 * wasm, and with it the time that binaryen and the engine take.
 */
export function findFolded(graph: Graph, useCounts: Uint32Array): Uint8Array {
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
    if (last && (scopes[last.id] === list || scopes[last.id] === stretch)) folded[last.id] = 1;
  }

  graph.blocks.forEach(({ nodes, terminator, operand }) =>
    foldWithin(nodes, terminator === "repeat" ? undefined : operand),
  );
  return folded;
}
