// Moves what is the same in every turn of a loop to just before it, guards included. A guard moved
// like that may fail where the loop would never have reached it; hoisting is then the reason for the
// deoptimisation, and the next compilation leaves the guard where it is.

import type { Loop } from "../ir/control-flow.ts";
import { anchorOf, type Block, type Flow, type Graph, type Node } from "../ir/graph.ts";
import { overwrites } from "../ir/memory.ts";
import { DIVISIONS } from "../ir/operators.ts";
import { eliminateRedundancy } from "./eliminate-redundancy.ts";
import { writesOf } from "./loop-writes.ts";

export function hoistInvariants(graph: Graph): void {
  const { flow } = graph;
  const hoisted = flow.loops.flatMap((loop) => hoistFrom(loop, flow));
  // Hoisting brings together what was in different places. Arithmetic on links is as good as a constant.
  if (hoisted.some(({ op, args }) => op === "load" || args.some((arg) => arg.block)))
    eliminateRedundancy(graph);
}

function hoistFrom(loop: Loop<Block>, flow: Flow): Node[] {
  const preheader = loop.header.predecessors[0]!;
  const countBefore = preheader.nodes.length;
  const writes = writesOf(loop, flow);
  const isOutside = (node: Node | undefined): boolean =>
    !node?.block || !flow.isInLoop(node.block, loop);

  function isInvariant(node: Node): boolean {
    const { op, args } = node;
    if (op === "guard")
      return node.origin?.mayHoist === true && !args[0]!.isConstant && isOutside(args[0]);
    if (op === "load")
      return (
        isOutside(args[0]) && !overwrites(writes, node.access!.alias) && isOutside(anchorOf(node))
      );
    return node.isPure && args.every(isOutside) && (!DIVISIONS.has(op) || args[1]!.isConstant);
  }

  function isStaying(node: Node): boolean {
    if (!isInvariant(node)) return true;
    if (node.op === "guard") {
      node.args[1] = loop.header.loop!.entry;
      node.origin = { ...node.origin!, isHoisted: true };
    }
    node.block = preheader;
    preheader.nodes.push(node);
    return false;
  }

  for (const block of loop.members)
    if (loop.latches.every((latch) => flow.dominates(block, latch)))
      block.nodes = block.nodes.filter(isStaying);
  return preheader.nodes.slice(countBefore);
}
