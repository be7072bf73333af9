// A branch that depends on the data is often mispredicted. `return a < b` needs none, and nor does
// `if a < b then x = a else x = b end`: the vector `pmin` and `pmax` choose just as that does, for NaN and
// for the two zeros too. What goes with the lesser, such as its owner or its index, is then chosen by a select.

import type { Block, Graph, Node, Opcode } from "../ir/graph.ts";
import type { Type } from "../ir/operators.ts";
import { mergeBlocks } from "./merge-blocks.ts";

export function removeBranches(graph: Graph): void {
  if (graph.blocks.filter((block) => removeBranch(graph, block)).length === 0) return;
  graph.updateFlow();
  graph.applyReplacements();
  mergeBlocks(graph);
}

/** Returns whether it has. */
function removeBranch(graph: Graph, block: Block): boolean {
  if (block.terminator !== "branch") return false;
  const arms = block.successors;
  const [join, other] = arms.map(targetIfEmpty);
  if (!join || join !== other || join.predecessors.length !== arms.length) return false;

  const condition = block.operand!;
  const [low, high] = condition.args as [Node, Node];
  const [ifLess, ifNot] = arms.map((arm) => join.predecessors.indexOf(arm)) as [number, number];
  const isMin = ({ args }: Node): boolean => args[ifLess] === low && args[ifNot] === high;
  const isMax = ({ args }: Node): boolean => args[ifLess] === high && args[ifNot] === low;
  const isExtreme = (phi: Node): boolean => condition.op === "f64.lt" && (isMin(phi) || isMax(phi));
  const isSelectable = join.phis.some(isExtreme) ? isInteger : isBoolean;
  if (!join.phis.every((phi) => isExtreme(phi) || isSelectable(phi))) return false;

  const append = (op: Opcode, type: Type, ...args: Node[]): Node => {
    const node = graph.newNode(op, type, args, true);
    node.block = block;
    block.nodes.push(node);
    return node;
  };
  if (arms.some(({ nodes }) => nodes.length > 0)) {
    // Each arm's mask has all its bits set just when that arm would have run.
    const isFalse = append("i64.extend_u", "i64", append("i32.eqz", "i32", condition));
    const masks = [
      append("i64.sub", "i64", isFalse, graph.constant("i64", 1)),
      append("i64.sub", "i64", graph.constant("i64", 0), isFalse),
    ];
    arms.forEach(({ nodes }, arm) => {
      for (const count of nodes) {
        count.args[1] = append("i64.and", "i64", masks[arm]!, count.args[1]!);
        count.block = block;
        block.nodes.push(count);
      }
    });
  }
  for (const phi of join.phis) {
    if (!isExtreme(phi)) {
      phi.replacement = append(
        "select",
        phi.type as Type,
        condition,
        phi.args[ifLess]!,
        phi.args[ifNot]!,
      );
      continue;
    }
    const [lows, highs] = [low, high].map((value) => append("f64x2.splat", "v128", value));
    const lanes = isMin(phi)
      ? append("f64x2.pmin", "v128", highs!, lows!)
      : append("f64x2.pmax", "v128", lows!, highs!);
    phi.replacement = append("f64x2.extract_lane", "f64", lanes);
  }
  block.terminator = "jump";
  block.operand = undefined;
  block.successors = [join];
  join.predecessors = [block];
  return true;
}

function isInteger({ type }: Node): boolean {
  return type === "i32" || type === "i64";
}

function isBoolean({ type, args }: Node): boolean {
  return type === "i32" && args.every(({ isConstant }) => isConstant);
}

/** Counting needs no branch either: it can add nothing. */
function targetIfEmpty({ nodes, predecessors, terminator, successors }: Block): Block | undefined {
  const isEmpty = nodes.every(({ op }) => op === "count") && predecessors.length === 1;
  return isEmpty && terminator === "jump" ? successors[0] : undefined;
}
