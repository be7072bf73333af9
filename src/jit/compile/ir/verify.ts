import { anchorOf, type Block, type Graph, type Node } from "./graph.ts";
import { typeOfWidth } from "./memory.ts";

/** Throws unless the graph is well formed. `stage` names what made it. */
export function verifyGraph(graph: Graph, stage: string): void {
  const { flow } = graph;
  const positions = new Map<Node, number>();
  const expect = (condition: boolean, problem: string, node?: Node): void => {
    if (!condition)
      throw new Error(
        `invalid IR after ${stage}: ${problem}${node ? ` (${node.op} ${node.id})` : ""}`,
      );
  };
  const expectAvailable = (value: Node, block: Block, user?: Node): void => {
    expect(value.replacement === undefined, "a replaced node is still used", user);
    if (!value.block)
      return expect(
        ["const", "link", "parameter"].includes(value.op),
        "an operand is in no block",
        user,
      );
    const isDefined = value.op === "anchor" || positions.has(value);
    expect(
      isDefined && flow.isReachable(value.block) && flow.dominates(value.block, block),
      "an operand does not dominate its use",
      user,
    );
  };
  const verifyNode = (node: Node, block: Block): void => {
    for (const operand of node.args) expectAvailable(operand, block, node);
    if (node.anchor) expectAvailable(anchorOf(node)!, block, node);
    expect(hasOperandTypes(node), "operand types are wrong", node);
    positions.set(node, positions.size);
  };

  expect(flow.isReducible, "a loop has two entries");
  for (const block of graph.blocks) {
    for (const phi of block.phis) positions.set(phi, positions.size);
    for (const node of block.nodes) {
      expect(node.block === block, "a node is not in its own block", node);
      verifyNode(node, block);
      for (const inner of node.body ?? []) verifyNode(inner, block);
      for (const inner of node.body ?? []) positions.delete(inner);
    }
    if (block.operand) expectAvailable(block.operand, block);
    const alwaysExits = block.nodes.some((node) => node.op === "guard" && node.args[0]!.isConstant);
    expect(block.terminator !== "unreachable" || alwaysExits, "a path leads nowhere");
    for (const successor of block.successors) {
      expect(flow.isReachable(successor), "the analysis of the edges is stale");
      expect(successor.predecessors.includes(block), "an edge is missing from its target");
      expect(
        block.successors.length === 1 || successor.phis.length === 0,
        "a branch leads to phis",
      );
      const isBackEdge = flow.indexOf(successor) <= flow.indexOf(block);
      expect(isBackEdge === (block.terminator === "repeat"), "a back edge is not a repeat");
    }
  }
  for (const block of graph.blocks) {
    const isSource = (source: Block): boolean =>
      flow.isReachable(source) && source.successors.includes(block);
    expect(block.predecessors.every(isSource), "an edge is missing from its source");
    for (const phi of block.phis) {
      expect(phi.args.length === block.predecessors.length, "a phi lacks an operand", phi);
      expect(
        phi.args.every((arg) => arg.type === phi.type),
        "a phi mixes types",
        phi,
      );
      phi.args.forEach((arg, index) => expectAvailable(arg, block.predecessors[index]!, phi));
    }
  }
}

function hasOperandTypes({ op, args, access, type }: Node): boolean {
  const [first, second, third] = args.map((arg) => arg.type);
  if (access)
    return first === "i32" && (op === "load" ? type : second) === typeOfWidth(access.width);
  if (op === "select") return first === "i32" && second === type && third === type;
  if (op === "guard") return first === "i32" && args[1]!.op === "snapshot";
  const isScalarBinary = args.length === 2 && /^[if](32|64)\./.test(op);
  return !isScalarBinary || (first === second && op.startsWith(first!));
}
