import { Departure } from "../../../abi/tags.ts";
import { ADDRESS_OF, Layout } from "../../../generated/layout.ts";
import { Speculation, type UnitRequest } from "../profile.ts";
import type { Block, FrameState, Graph, Node } from "./graph.ts";
import { Alias } from "./memory.ts";

type Offsets = Partial<Record<string, Partial<Record<string, { readonly offset: number }>>>>;

/**
 * Writes a graph as text. Nodes and blocks are numbered in the order that they first appear, so they
 * keep their names if one printer is given the graph after each pass.
 */
export class Printer {
  readonly #request: UnitRequest;
  readonly #nodes = new Map<Node, number>();
  readonly #blocks = new Map<Block, number>();

  constructor(request: UnitRequest) {
    this.#request = request;
  }

  print(graph: Graph): string {
    graph.forEachNode((node) => hasName(node) && numberIn(this.#nodes, node));
    for (const block of graph.blocks) numberIn(this.#blocks, block);
    return graph.blocks.flatMap((block) => this.#block(block)).join("\n");
  }

  #block(block: Block): string[] {
    const operands = block.successors.map((successor) => this.#label(successor));
    if (block.operand) operands.unshift(this.#name(block.operand));
    return [
      `${this.#label(block)}:${block.loop ? " loop" : ""}${block.isCold ? " cold" : ""}`,
      ...[...block.phis, ...block.nodes].flatMap((node) => this.#lines(node, "  ")),
      `  ${block.terminator} ${operands.join(", ")}`.trimEnd(),
    ];
  }

  #label(block: Block): string {
    return `b${numberIn(this.#blocks, block)}`;
  }

  #lines(node: Node, indent: string): string[] {
    const head = `${indent}${hasName(node) ? `${this.#name(node)} = ` : ""}${this.#operation(node)}`;
    return [head, ...(node.body ?? []).flatMap((inner) => this.#lines(inner, `${indent}    `))];
  }

  #name(node: Node): string {
    if (node.op === "const") return Object.is(node.value, -0) ? "-0" : String(node.value);
    if (node.op === "link") return `<${this.#request.linkNames[Number(node.value)]}>`;
    if (node.op === "parameter") return `parameter${node.value}`;
    return `${node.op === "snapshot" ? "exit" : "v"}${numberIn(this.#nodes, node)}`;
  }

  #operation(node: Node): string {
    const { op, access, callee, state } = node;
    const args = node.args.map((arg) => this.#name(arg));
    if (access) return this.#access(node, args);
    if (state) {
      const slots = state.slots.map(
        (slot, index) => ` R${slot}=${args[2 * index]}:${args[2 * index + 1]}`,
      );
      return `snapshot at ${placeOf(state.frame)}${node.body ? "" : slots.join("")}`;
    }
    if (op === "allocate" || op === "charge" || op.endsWith("_lane")) args.push(String(node.value));
    const text = `${op}${callee ? ` ${callee}` : ""} ${args.join(", ")}`.trimEnd();
    return op === "guard" ? `${text}  ; ${this.#reasonFor(node)}` : text;
  }

  /** A field of one of the core's structs goes by its name, and any other place by its offset. */
  #access({ op, access, args }: Node, [address, ...value]: string[]): string {
    const { width, alias, offset } = access!;
    const [struct, field] = alias.name.split(".") as [string, string];
    const isField = (Layout as Offsets)[struct]?.[field]?.offset === offset;
    const base = args[0]!.isConstant && args[0]!.value === ADDRESS_OF.vm ? "vm" : address;
    const text = `${op}.${width} ${[`[${base} + ${isField ? alias.name : offset}]`, ...value].join(", ")}`;
    if (isField) return text;
    if (alias.member === undefined) return `${text}  ; ${alias.name}`;
    const member =
      alias.group === Alias.field ? this.#request.linkNames[alias.member] : alias.member;
    return `${text}  ; ${alias.name} ${member}`;
  }

  #reasonFor({ origin, value }: Node): string {
    if (!origin) return `no speculation: ${Departure[Number(value)]}`;
    const { speculation, proto, pc, isHoisted } = origin;
    const place = proto === 0 ? "" : ` of ${this.#request.protos[proto]!.name}`;
    return `${Speculation[speculation]} at pc ${pc}${place}${isHoisted ? ", by Hoisting" : ""}`;
  }
}

function placeOf({ caller, pc }: FrameState): string {
  return caller ? `${placeOf(caller)} > ${pc}` : String(pc);
}

function hasName(node: Node): boolean {
  return node.type !== "none" || node.op === "snapshot";
}

function numberIn<Key>(numbers: Map<Key, number>, key: Key): number {
  if (!numbers.has(key)) numbers.set(key, numbers.size);
  return numbers.get(key)!;
}
