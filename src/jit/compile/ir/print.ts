import type { Block, Graph, Node } from "./graph.ts";

/** The graph as text. Nodes and blocks are numbered afresh, in the order that they appear. */
export function printGraph(graph: Graph, describeLink: (link: number) => string): string {
  const numbers = new Map<Node, number>();
  graph.forEachNode((node) => {
    if (node.type !== "none" || node.op === "snapshot") numbers.set(node, numbers.size);
  });
  const label = (block: Block): string => `b${graph.blocks.indexOf(block)}`;

  function name(node: Node): string {
    if (node.op === "const") return Object.is(node.value, -0) ? "-0" : String(node.value);
    if (node.op === "link") return `<${describeLink(Number(node.value))}>`;
    if (node.op === "parameter") return `parameter${node.value}`;
    return `${node.op === "snapshot" ? "exit" : "v"}${numbers.get(node)}`;
  }

  function operation(node: Node): string {
    const args = node.args.map(name);
    if (node.access) {
      const { width, alias, offset } = node.access;
      return `${node.op}.${width} ${[`[${args[0]} + ${offset}]`, ...args.slice(1)].join(", ")}  ; ${alias}`;
    }
    if (node.state) {
      const slots = node.body
        ? []
        : node.state.slots.map(
            (slot, index) => ` R${slot}=${args[2 * index]}:${args[2 * index + 1]}`,
          );
      return `snapshot at ${node.state.frames.map((frame) => frame.pc).join(" > ")}${slots.join("")}`;
    }
    if (node.op === "allocate" || node.op === "charge" || node.op.endsWith("_lane"))
      args.push(String(node.value));
    const comment = node.origin ? `  ; pc ${node.origin.pc}` : "";
    return (
      `${node.op}${node.callee ? ` ${node.callee}` : ""} ${args.join(", ")}`.trimEnd() + comment
    );
  }

  function lines(node: Node, indent: string): string[] {
    const head = `${indent}${numbers.has(node) ? `${name(node)} = ` : ""}${operation(node)}`;
    return [head, ...(node.body ?? []).flatMap((inner) => lines(inner, `${indent}    `))];
  }

  return graph.blocks
    .flatMap((block) => {
      const operands = [
        ...(block.operand ? [name(block.operand)] : []),
        ...block.successors.map(label),
      ];
      return [
        `${label(block)}:${block.loop ? " loop" : ""}${block.isCold ? " cold" : ""}`,
        ...[...block.phis, ...block.nodes].flatMap((node) => lines(node, "  ")),
        `  ${block.terminator.kind} ${operands.join(", ")}`.trimEnd(),
      ];
    })
    .join("\n");
}
