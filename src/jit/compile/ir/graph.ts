// The IR: typed SSA, close to wasm, with guards that leave for the interpreter.
//
// No edge leads from a block with two successors to a block with phis. A loop's header has one
// predecessor outside the loop, its first; the others end in `repeat`.

import type { CoreFunctionName } from "../../../bridge/core.ts";
import type { Origin } from "../profile.ts";
import type { Access, Writes } from "./memory.ts";
import { OPERATOR_TYPES, type Operator, type Type } from "./operators.ts";

export type Opcode =
  | Operator
  /** `value`. Constants, links and parameters belong to no block. */
  | "const"
  /** A number that is known only when the code is installed: see `Link`. */
  | "link"
  | "parameter"
  /** Arguments in the order of the block's predecessors. */
  | "phi"
  /** (condition, if true, if false) */
  | "select"
  /** (address) */
  | "load"
  /** (address, value) */
  | "store"
  /** A cell of `value` bytes. */
  | "allocate"
  /** A function of the core; or (table index, ...) for "indirect"; or "self". */
  | "call"
  /** Takes `value` steps from the fuel, and gives what is left. */
  | "charge"
  /** (condition, snapshot): leaves unless the condition holds. Without an origin, `value` says how. */
  | "guard"
  /** What the interpreter needs in order to go on: (payload, tag word) for each of `state.slots`. */
  | "snapshot"
  /** In a snapshot's body: the number of the guard that failed. */
  | "failedGuard"
  /** Stands for the start of its block, where a load that relies on a branch is anchored. */
  | "anchor";

export type Callee = CoreFunctionName | "indirect" | "self";

/** A frame of Luau code, from the function being compiled to the innermost that it inlines. */
export interface FrameState {
  /** The address of its instructions. */
  readonly instructions: Node;
  readonly pc: number;
  /** Its first register, counted from the outermost frame's. */
  readonly base: number;
}

export interface SnapshotState {
  readonly frames: readonly FrameState[];
  /** The slots whose values are not in the stack. */
  readonly slots: readonly number[];
  /** The end of a multiple result that has not been stored in `vm.top`. */
  readonly top: number | undefined;
  /** Steps that have not been charged. */
  readonly steps: number;
}

export class Node {
  readonly id: number;
  op: Opcode;
  type: Type | "none";
  args: Node[];
  block: Block | undefined = undefined;
  /** A constant's value, or another operation's immediate operand. */
  value: number | bigint = 0;
  access: Access | undefined = undefined;
  /** The guard or block start that makes a load safe. The load may not move above it. */
  anchor: Node | undefined = undefined;
  callee: Callee | undefined = undefined;
  /** What a call may change. One that changes nothing can be dropped if its result is not used. */
  writes: Writes | undefined = undefined;
  /** Whether a call's result depends on its arguments alone. */
  isPureCall = false;
  /** The speculation that a guard checks. Leaving without one is no deoptimisation. */
  origin: Origin | undefined = undefined;
  state: SnapshotState | undefined = undefined;
  /** The code that a snapshot stands for, once expanded. Its last node is what to return. */
  body: Node[] | undefined = undefined;
  /** Set by a pass that has found this node equal to another. */
  replacement: Node | undefined = undefined;

  constructor(id: number, op: Opcode, type: Type | "none", args: Node[]) {
    this.id = id;
    this.op = op;
    this.type = type;
    this.args = args;
  }

  /** Whether it depends on its arguments alone and does nothing else. */
  get isPure(): boolean {
    return this.isPureCall || this.op === "select" || OPERATOR_TYPES.has(this.op);
  }

  get isConstant(): boolean {
    return this.op === "const";
  }
}

export type Terminator =
  | { readonly kind: "jump"; readonly target: Block }
  | { readonly kind: "branch"; condition: Node; readonly ifTrue: Block; readonly ifFalse: Block }
  /** A back edge. If `condition`, the fuel left, is negative it goes through an interrupt. */
  | { readonly kind: "repeat"; condition: Node; readonly target: Block }
  | { readonly kind: "return"; condition: Node }
  | { readonly kind: "unreachable" };

export interface LoopHeader {
  /** The state before the loop, for guards that are hoisted out of it. */
  readonly entry: Node;
  /** The state at the top of each turn, for interrupts. */
  readonly interrupt: Node;
}

export class Block {
  readonly id: number;
  readonly anchor: Node;
  phis: Node[] = [];
  nodes: Node[] = [];
  predecessors: Block[] = [];
  terminator: Terminator = { kind: "unreachable" };
  loop: LoopHeader | undefined = undefined;
  /** Expected to run rarely, so laid out off the straight path. */
  isCold = false;

  constructor(id: number, anchor: Node) {
    this.id = id;
    this.anchor = anchor;
    anchor.block = this;
  }

  get successors(): Block[] {
    const { terminator } = this;
    if (terminator.kind === "branch") return [terminator.ifTrue, terminator.ifFalse];
    return "target" in terminator ? [terminator.target] : [];
  }

  /** The node that the terminator uses. */
  get operand(): Node | undefined {
    return "condition" in this.terminator ? this.terminator.condition : undefined;
  }

  removePredecessor(predecessor: Block): void {
    const index = this.predecessors.indexOf(predecessor);
    this.predecessors.splice(index, 1);
    for (const phi of this.phis) phi.args.splice(index, 1);
  }
}

export class Graph {
  blocks: Block[] = [];
  readonly entry: Block;
  /** Whether this is a loop, entered by on-stack replacement, rather than a whole function. */
  readonly isLoop: boolean;
  #nodeCount = 0;
  #blockCount = 0;
  /** By value; a map cannot tell the two zeros apart, so the negative one is under its text. */
  readonly #leaves = new Map<number | bigint | "-0", Node[]>();

  constructor(isLoop: boolean) {
    this.isLoop = isLoop;
    this.entry = this.newBlock();
  }

  /** More than any node's id. */
  get nodeCount(): number {
    return this.#nodeCount;
  }

  newBlock(): Block {
    const block = new Block(this.#blockCount++, this.newNode("anchor", "none", []));
    this.blocks.push(block);
    return block;
  }

  newNode(op: Opcode, type: Type | "none", args: Node[]): Node {
    return new Node(this.#nodeCount++, op, type, args);
  }

  /** A node like `original` but for its arguments, in no block yet. */
  copyNode(original: Node, args: Node[]): Node {
    const copy = this.newNode(original.op, original.type, args);
    return Object.assign(copy, original, { id: copy.id, args, block: undefined });
  }

  /** There is one node for each constant, link and parameter. */
  leaf(op: "const" | "link" | "parameter", type: Type, value: number | bigint): Node {
    const key = Object.is(value, -0) ? "-0" : value;
    const alike = this.#leaves.get(key) ?? [];
    let node = alike.find((leaf) => leaf.op === op && leaf.type === type);
    if (!node) {
      node = this.newNode(op, type, []);
      node.value = value;
      this.#leaves.set(key, [...alike, node]);
    }
    return node;
  }

  constant(type: Type, value: number | bigint): Node {
    if (type === "i64") return this.leaf("const", type, BigInt.asIntN(64, BigInt(value)));
    if (type === "i32") return this.leaf("const", type, Number(value) | 0);
    return this.leaf("const", type, type === "f32" ? Math.fround(Number(value)) : value);
  }

  /** Every node in a block, those in the bodies of snapshots included. */
  forEachNode(visit: (node: Node) => void): void {
    for (const block of this.blocks) {
      block.phis.forEach(visit);
      block.nodes.forEach((node) => {
        visit(node);
        node.body?.forEach(visit);
      });
    }
  }

  /** Points every use at its node's replacement, and drops the nodes that have one. */
  applyReplacements(): void {
    const isKept = (node: Node): boolean => node.replacement === undefined;
    for (const block of this.blocks) {
      block.phis = block.phis.filter(isKept);
      block.nodes = block.nodes.filter(isKept);
      block.nodes.forEach((node) => (node.body &&= node.body.filter(isKept)));
      const { terminator } = block;
      if ("condition" in terminator) terminator.condition = resolve(terminator.condition);
    }
    this.forEachNode(resolveOperands);
  }
}

export function resolve(node: Node): Node {
  while (node.replacement) node = node.replacement;
  return node;
}

export function resolveOperands(node: Node): void {
  const { args } = node;
  for (let index = 0; index < args.length; index++)
    if (args[index]!.replacement) args[index] = resolve(args[index]!);
  if (node.anchor) node.anchor = resolve(node.anchor);
}

/** The pointer that an address is an offset from. By convention it is the first term of a sum. */
export function rootOf(address: Node): Node {
  while (address.op === "i32.add" || address.op === "i64.extend_u") address = address.args[0]!;
  return address;
}
