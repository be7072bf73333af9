// The types that are chosen for a loop's variables may prove wrong only further on.
// Translation then goes back to where it made the choice, and keeps all that came before.

import type { Builder } from "./builder.ts";
import { copyState, type Arrival } from "./scope.ts";

/**
 * Marks the current point of a path that is reachable, and gives a function that goes back to it. The
 * blocks made since are then cut off, and so drop out of the graph with their edges.
 */
export function mark(b: Builder): () => void {
  const { graph, block, scope, slotCount, inlineDepth, inlinedWords, droppedNodes } = b;
  const { nodeCount, blockCount } = graph;
  const { pc } = scope;
  const state = copyState(b.state);

  function branchOff(): void {
    const next = graph.newBlock(block.isCold);
    b.block = block;
    b.jumpTo(next);
    b.block = next;
  }

  function dropNewer(arrivals: Arrival[]): void {
    while (arrivals.length > 0 && arrivals.at(-1)!.block.id >= blockCount) arrivals.pop();
  }

  branchOff();
  return () => {
    scope.arrivals.forEach(dropNewer);
    if (scope.caller) dropNewer(scope.caller.returns);
    Object.assign(b, { scope, slotCount, inlineDepth, inlinedWords });
    b.droppedNodes = droppedNodes + graph.nodeCount - nodeCount;
    b.isReachable = true;
    b.state = copyState(state);
    b.moveTo(pc);
    branchOff();
  };
}
