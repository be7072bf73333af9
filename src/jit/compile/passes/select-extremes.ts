// `if a < b then x = a else x = b end` needs no branch, and one that depends on the data is often
// mispredicted. The vector `pmin` and `pmax` choose just as it does, for NaN and for the two zeros too.

import type { Block, Graph, Node } from "../ir/graph.ts";
import type { Operator, Type } from "../ir/operators.ts";
import { mergeBlocks } from "./merge-blocks.ts";

export function selectExtremes(graph: Graph): void {
  const arms = new Set(graph.blocks.flatMap((block) => removeBranch(graph, block)));
  if (arms.size === 0) return;
  graph.blocks = graph.blocks.filter((block) => !arms.has(block));
  graph.applyReplacements();
  mergeBlocks(graph);
}

/** Gives the arms that are no longer needed: both or neither. */
function removeBranch(graph: Graph, block: Block): Block[] {
  const { terminator } = block;
  if (terminator.kind !== "branch" || terminator.condition.op !== "f64.lt") return [];
  const arms = block.successors;
  const [join, other] = arms.map(targetIfEmpty);
  if (!join || join !== other || join.predecessors.length !== arms.length) return [];

  const [low, high] = terminator.condition.args as [Node, Node];
  const [ifLess, ifNot] = arms.map((arm) => join.predecessors.indexOf(arm)) as [number, number];
  const isMin = ({ args }: Node): boolean => args[ifLess] === low && args[ifNot] === high;
  const isMax = ({ args }: Node): boolean => args[ifLess] === high && args[ifNot] === low;
  if (!join.phis.every((phi) => isMin(phi) || isMax(phi))) return [];

  const append = (op: Operator, type: Type, ...args: Node[]): Node => {
    const node = graph.newNode(op, type, args);
    node.block = block;
    block.nodes.push(node);
    return node;
  };
  const [lows, highs] = [low, high].map((value) => append("f64x2.splat", "v128", value));
  for (const phi of join.phis) {
    const lanes = isMin(phi)
      ? append("f64x2.pmin", "v128", highs!, lows!)
      : append("f64x2.pmax", "v128", lows!, highs!);
    phi.replacement = append("f64x2.extract_lane", "f64", lanes);
  }
  block.terminator = { kind: "jump", target: join };
  join.predecessors = [block];
  return arms;
}

function targetIfEmpty({ nodes, predecessors, terminator }: Block): Block | undefined {
  const isEmpty = nodes.length === 0 && predecessors.length === 1;
  return isEmpty && terminator.kind === "jump" ? terminator.target : undefined;
}
