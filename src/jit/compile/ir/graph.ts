// The IR: typed SSA, close to wasm, with guards that leave for the interpreter.
//
// No edge leads from a block with two successors to a block with phis. A loop's header has one
// predecessor outside the loop, its first; the others end in `repeat`.

import type { CoreFunctionName } from "../../../bridge/core.ts";
import type { Origin, UnitKind } from "../profile.ts";
import { ControlFlow } from "./control-flow.ts";
import type { Access, Writes } from "./memory.ts";
import type { Operator, Type } from "./operators.ts";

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
  /** (link, amount): adds to a counter of coverage, which no compiled code reads. */
  | "count"
  /** A cell of `value` bytes. */
  | "allocate"
  /** A function of the core; or (table index, ...) for "indirect"; or "self"; or (number, pc) for a tail call of a "part". */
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

export type Callee = CoreFunctionName | "indirect" | "self" | "part";

/** A frame of Luau code: that of the function being compiled, or of one that it inlines. */
export interface FrameState {
  /** The address of its instructions. */
  readonly instructions: Node;
  readonly pc: number;
  /** Its first register, counted from the outermost frame's. */
  readonly base: number;
  /** Of an inlined function that takes varargs. */
  readonly varargCount: number | undefined;
  /** The frame that it is inlined in, and how many there are around it. */
  readonly caller: FrameState | undefined;
  readonly depth: number;
  /** How many of those are calling a metamethod. */
  readonly nesting: number;
}

export interface SnapshotState {
  /** The innermost. */
  readonly frame: FrameState;
  /** The slots whose values are not in the stack. */
  readonly slots: readonly number[];
  /** The end of a multiple result that has not been stored in `vm.top`. */
  readonly top: number | undefined;
  /** Steps that have not been charged. */
  readonly steps: number;
  readonly uncounted: readonly Stretch[];
}

/** COVERAGE instructions in a row, by their pcs in one chain. See `decoder/coverage.ts`. */
export interface Stretch {
  /** The address of their proto's instructions. */
  readonly instructions: Node;
  /** Undefined if the stretch begins its chain. */
  readonly after: number | undefined;
  readonly last: number;
}

/** All nodes have all the fields, so that the code which walks them sees one shape. */
export interface Node {
  readonly id: number;
  readonly op: Opcode;
  type: Type | "none";
  args: Node[];
  /** Whether it depends on its arguments alone and does nothing else. */
  readonly isPure: boolean;
  readonly isConstant: boolean;
  block: Block | undefined;
  /** A constant's value, or another operation's immediate operand. */
  value: number | bigint;
  access: Access | undefined;
  /** The guard or block start that makes a load safe, which it may not move above. See `anchorOf`. */
  anchor: Node | undefined;
  callee: Callee | undefined;
  /** What a call may change. One that changes nothing can be dropped if its result is not used. */
  writes: Writes | undefined;
  /** The speculation that a guard checks. Leaving without one is no deoptimisation. */
  origin: Origin | undefined;
  state: SnapshotState | undefined;
  /** The code that a snapshot stands for, once expanded. Its last node is what to return. */
  body: Node[] | undefined;
  /** Set by a pass that has found this node equal to another. */
  replacement: Node | undefined;
}

/** How a block ends. */
export type Terminator =
  | "jump"
  /** To the first successor if the operand holds, and else to the second. */
  | "branch"
  /** A back edge. If the operand, the fuel left, is negative it goes through an interrupt. */
  | "repeat"
  | "return"
  | "unreachable";

export interface LoopHeader {
  /** The state before the loop, for guards that are hoisted out of it. */
  readonly entry: Node;
  /** The state at the top of each turn, for interrupts. */
  readonly interrupt: Node;
}

export interface Block {
  readonly id: number;
  readonly anchor: Node;
  readonly phis: Node[];
  nodes: Node[];
  terminator: Terminator;
  /** The node that the terminator uses. */
  operand: Node | undefined;
  successors: readonly Block[];
  predecessors: Block[];
  loop: LoopHeader | undefined;
  /** Expected to run rarely, so laid out off the straight path. */
  isCold: boolean;
}

export type Flow = ControlFlow<Block>;

/** A unit's IR. A large one is in parts, by their numbers, and `main` only leads to the first. */
export interface Translation {
  readonly main: Graph;
  readonly parts: ReadonlyMap<number, Graph>;
}

export class Graph {
  readonly entry: Block;
  /** Of the unit that it is, or is a part of. */
  readonly kind: UnitKind;
  /** Whatever changes an edge calls `updateFlow` when it has finished. */
  flow!: Flow;
  /** More than any node's id, and than any block's. */
  nodeCount = 0;
  blockCount = 0;
  /** There is one node for each constant and link. A map cannot tell the two zeros apart by itself. */
  readonly #constants: Record<Type, Map<number | bigint | "-0", Node>> = {
    i32: new Map(),
    i64: new Map(),
    f32: new Map(),
    f64: new Map(),
    v128: new Map(),
  };
  readonly #links = new Map<number, Node>();

  constructor(kind: UnitKind) {
    this.kind = kind;
    this.entry = this.newBlock(false);
  }

  /** Whether the interpreter has entered it, and waits to go on with the same frame. */
  get isLoop(): boolean {
    return this.kind === "loop";
  }

  /** The reachable ones, in reverse postorder. */
  get blocks(): readonly Block[] {
    return this.flow.order;
  }

  newBlock(isCold: boolean): Block {
    const block: Block = {
      id: this.blockCount++,
      anchor: this.newNode("anchor", "none", []),
      phis: [],
      nodes: [],
      terminator: "unreachable",
      operand: undefined,
      successors: [],
      predecessors: [],
      loop: undefined,
      isCold,
    };
    return (block.anchor.block = block);
  }

  newNode(op: Opcode, type: Type | "none", args: Node[], isPure = false): Node {
    return {
      id: this.nodeCount++,
      op,
      type,
      args,
      isPure,
      isConstant: op === "const",
      block: undefined,
      value: 0,
      access: undefined,
      anchor: undefined,
      callee: undefined,
      writes: undefined,
      origin: undefined,
      state: undefined,
      body: undefined,
      replacement: undefined,
    };
  }

  /** An operation or access like `original` but for its arguments, in no block yet. */
  copyNode(original: Node, args: Node[]): Node {
    const copy = this.newNode(original.op, original.type, args, original.isPure);
    copy.value = original.value;
    copy.access = original.access;
    copy.anchor = original.anchor;
    copy.callee = original.callee;
    copy.writes = original.writes;
    return copy;
  }

  newLeaf(op: "const" | "link" | "parameter", type: Type, value: number | bigint): Node {
    const node = this.newNode(op, type, []);
    node.value = value;
    return node;
  }

  link(index: number): Node {
    let node = this.#links.get(index);
    if (node === undefined) this.#links.set(index, (node = this.newLeaf("link", "i32", index)));
    return node;
  }

  constant(type: Type, value: number | bigint): Node {
    const key = value === 0 && 1 / value < 0 ? "-0" : value;
    return this.#constants[type].get(key) ?? this.#addConstant(type, key, value);
  }

  /** A constant is kept under each spelling that it has been asked for by. */
  #addConstant(type: Type, key: number | bigint | "-0", value: number | bigint): Node {
    const exact = inType(type, value);
    const node = Object.is(exact, value)
      ? this.newLeaf("const", type, exact)
      : this.constant(type, exact);
    this.#constants[type].set(key, node);
    return node;
  }

  /** Analyses the edges, and drops those that come from unreachable blocks. */
  updateFlow(): void {
    const flow = (this.flow = new ControlFlow(this.entry, this.blockCount, usualFirst));
    flow.order.forEach((block) => {
      const { predecessors } = block;
      for (let index = predecessors.length - 1; index >= 0; index--)
        if (!flow.isReachable(predecessors[index]!)) removeEdge(block, index);
      if (block.loop && flow.loopOf(block)?.header !== block) block.loop = undefined;
    });
  }

  /** Every node in a block, in order, with each snapshot before its body. */
  forEachNode(visit: (node: Node) => void): void {
    const { blocks } = this;
    for (let index = 0; index < blocks.length; index++) {
      const { phis, nodes } = blocks[index]!;
      if (phis.length > 0) visitAll(phis, visit);
      visitAll(nodes, visit);
    }
  }

  /** Points every use at its node's replacement, and drops the nodes that have one. */
  applyReplacements(): void {
    this.blocks.forEach((block) => {
      applyReplacementsTo(block.phis);
      applyReplacementsTo(block.nodes);
      block.operand &&= resolve(block.operand);
    });
  }
}

function inType(type: Type, value: number | bigint): number | bigint {
  if (type === "i64") return BigInt.asIntN(64, BigInt(value));
  if (type === "i32") return Number(value) | 0;
  return type === "f32" ? Math.fround(Number(value)) : value;
}

function usualFirst({ successors }: Block): readonly Block[] {
  const isReversed = successors.length === 2 && successors[0]!.isCold && !successors[1]!.isCold;
  return isReversed ? [successors[1]!, successors[0]!] : successors;
}

function visitAll(nodes: readonly Node[], visit: (node: Node) => void): void {
  for (let index = 0; index < nodes.length; index++) {
    const node = nodes[index]!;
    visit(node);
    if (node.body !== undefined) visitAll(node.body, visit);
  }
}

/** Removes the edge from the block's predecessor of that index, at the block's end of it. */
export function removeEdge(block: Block, index: number): void {
  block.predecessors.splice(index, 1);
  for (const phi of block.phis) phi.args.splice(index, 1);
}

export function resolve(node: Node): Node {
  while (node.replacement !== undefined) node = node.replacement;
  return node;
}

/** Anchors are seldom asked for, so they alone are left pointing at nodes that have been replaced. */
export function anchorOf({ anchor }: Node): Node | undefined {
  return anchor && resolve(anchor);
}

export function applyReplacementsTo(nodes: Node[]): void {
  let count = 0;
  for (let position = 0; position < nodes.length; position++) {
    const node = nodes[position]!;
    if (node.replacement !== undefined) continue;
    nodes[count++] = node;
    const { args, body } = node;
    for (let index = 0; index < args.length; index++)
      if (args[index]!.replacement !== undefined) args[index] = resolve(args[index]!);
    if (body !== undefined) applyReplacementsTo(body);
  }
  if (count < nodes.length) nodes.length = count;
}

/** The pointer that an address is an offset from. By convention it is the first term of a sum. */
export function rootOf(address: Node): Node {
  while (address.op === "i32.add" || address.op === "i64.extend_u") address = address.args[0]!;
  return address;
}
