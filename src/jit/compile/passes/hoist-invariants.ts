// Moves what is the same in every turn of a loop to just before it, guards included. A guard moved
// like that may fail where the loop would never have reached it; hoisting is then the reason for the
// deoptimisation, and the next compilation leaves the guard where it is.

import type { Loop } from "../ir/control-flow.ts";
import { analyzeFlow, writesOf, type Flow } from "../ir/flow.ts";
import type { Block, Graph, Node } from "../ir/graph.ts";
import { overwrites } from "../ir/memory.ts";
import { DIVISIONS } from "../ir/operators.ts";

export function hoistInvariants(graph: Graph): void {
  const flow = analyzeFlow(graph);
  for (const loop of flow.loops) hoistFrom(loop, flow);
}

function hoistFrom(loop: Loop<Block>, flow: Flow): void {
  const preheader = loop.header.predecessors[0]!;
  const members = new Set(loop.members);
  const writes = writesOf(loop, flow);
  const isOutside = (node: Node | undefined): boolean => !node?.block || !members.has(node.block);

  function isInvariant(node: Node): boolean {
    if (node.op === "guard")
      return node.origin?.mayHoist === true && !node.args[0]!.isConstant && isOutside(node.args[0]);
    if (!node.args.every(isOutside)) return false;
    if (node.op === "load")
      return isOutside(node.anchor) && !overwrites(writes, node.access!.alias);
    return node.isPure && (!DIVISIONS.has(node.op) || node.args[1]!.isConstant);
  }

  for (const block of loop.members) {
    if (!loop.latches.every((latch) => flow.dominates(block, latch))) continue;
    block.nodes = block.nodes.filter((node) => {
      if (!isInvariant(node)) return true;
      if (node.op === "guard") {
        node.args[1] = loop.header.loop!.entry;
        node.origin = { ...node.origin!, isHoisted: true };
      }
      node.block = preheader;
      preheader.nodes.push(node);
      return false;
    });
  }
}
