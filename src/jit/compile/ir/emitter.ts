import type { CoreFunctionName } from "../../../bridge/core.ts";
import type { Field } from "../../../bridge/heap.ts";
import { ADDRESS_OF, CORE_SIGNATURES, Layout, SIZE_OF } from "../../../generated/layout.ts";
import type { Block, Callee, Graph, Node, Opcode, Terminator } from "./graph.ts";
import { accessOf, typeOfWidth, type Access, type Writes } from "./memory.ts";
import { OPERATOR_TYPES, type Operator, type Type } from "./operators.ts";
import { simplify } from "./simplify.ts";

/** An operand. A number stands for a constant of the type that the operation takes. */
export type Operand = Node | number;

/** Appends nodes to a block, simplifying them on the way. */
export class Emitter {
  readonly graph: Graph;
  block: Block;

  constructor(graph: Graph, block: Block) {
    this.graph = graph;
    this.block = block;
  }

  i32(value: number): Node {
    return this.graph.constant("i32", value);
  }

  i64(value: number | bigint): Node {
    return this.graph.constant("i64", value);
  }

  f64(value: number): Node {
    return this.graph.constant("f64", value);
  }

  link(index: number): Node {
    return this.graph.leaf("link", "i32", index);
  }

  /** A number may stand for an operand of a binary operation, which then has its other's type. */
  op(op: Operator, ...operands: Operand[]): Node {
    const operandType = op.slice(0, op.indexOf(".")) as Type;
    const args = operands.map((operand) => this.#node(operand, operandType));
    return this.append(this.graph.newNode(op, OPERATOR_TYPES.get(op)!, args));
  }

  /** An operation on one lane of a vector. */
  lane(op: Operator, lane: number, ...args: Node[]): Node {
    const node = this.graph.newNode(op, OPERATOR_TYPES.get(op)!, args);
    node.value = lane;
    return this.append(node);
  }

  not(condition: Node): Node {
    return this.op("i32.eqz", condition);
  }

  all(...conditions: Node[]): Node {
    return conditions.reduce((left, right) => this.op("i32.and", left, right), this.i32(1));
  }

  any(...conditions: Node[]): Node {
    return conditions.reduce((left, right) => this.op("i32.or", left, right), this.i32(0));
  }

  select(condition: Node, ifTrue: Node, ifFalse: Node): Node {
    return this.append(this.graph.newNode("select", ifTrue.type, [condition, ifTrue, ifFalse]));
  }

  offset(address: Node, bytes: Operand): Node {
    return this.op("i32.add", address, bytes);
  }

  load(access: Access, address: Node, anchor?: Node): Node {
    const node = this.graph.newNode("load", typeOfWidth(access.width), [address]);
    node.access = access;
    node.anchor = anchor;
    return this.append(node);
  }

  store(access: Access, address: Node, value: Operand): void {
    const node = this.graph.newNode("store", "none", [
      address,
      this.#node(value, typeOfWidth(access.width)),
    ]);
    node.access = access;
    this.append(node);
  }

  get(field: Field, object: Node, anchor?: Node): Node {
    return this.load(accessOf(field), object, anchor);
  }

  set(field: Field, object: Node, value: Operand): void {
    this.store(accessOf(field), object, value);
  }

  getState(field: Field): Node {
    return this.get(field, this.i32(ADDRESS_OF.vm));
  }

  setState(field: Field, value: Operand): void {
    this.set(field, this.i32(ADDRESS_OF.vm), value);
  }

  /** Stores a value's two words, `offset` bytes from `address`. */
  storeWords(alias: string, address: Node, offset: number, payload: Node, tagWord: Node): void {
    this.store(
      { alias, offset: offset + Layout.Value.payload.offset, width: payload.type as Type },
      address,
      payload,
    );
    this.store(
      { alias, offset: offset + Layout.Value.tagWord.offset, width: "i64" },
      address,
      tagWord,
    );
  }

  /** The address of a stack slot, counted from the base of the frame being compiled. */
  slotAddress(slot: number): Node {
    const base = this.get(Layout.Frame.base, this.getState(Layout.State.frame));
    return this.offset(base, slot * SIZE_OF.Value);
  }

  instructionAddress(instructions: Node, pc: number): Node {
    return this.offset(instructions, pc * SIZE_OF.Instruction);
  }

  immediate(op: Opcode, type: Type, value: number): Node {
    const node = this.graph.newNode(op, type, []);
    node.value = value;
    return this.append(node);
  }

  callCore(name: CoreFunctionName, writes: Writes, ...operands: Operand[]): Node {
    const { parameters, result } = CORE_SIGNATURES[name];
    const args = operands.map((operand, index) => this.#node(operand, parameters[index]!));
    return this.call(name, result, writes, args);
  }

  /** A core function of numbers alone. */
  callPure(name: CoreFunctionName, ...args: Node[]): Node {
    const node = this.callCore(name, [], ...args);
    node.isPureCall = true;
    return node;
  }

  call(callee: Callee, type: Type | "none", writes: Writes, args: Node[]): Node {
    const node = this.graph.newNode("call", type, args);
    node.callee = callee;
    node.writes = writes;
    return this.append(node);
  }

  append(node: Node): Node {
    const simplified = simplify(this.graph, node, (op, ...args) => this.op(op, ...args));
    if (simplified === node) {
      node.block = this.block;
      this.block.nodes.push(node);
    }
    return simplified;
  }

  phi(block: Block, args: Node[]): Node {
    const node = this.graph.newNode("phi", args[0]!.type, args);
    node.block = block;
    block.phis.push(node);
    return node;
  }

  terminate(terminator: Terminator): void {
    this.block.terminator = terminator;
    for (const successor of this.block.successors) successor.predecessors.push(this.block);
  }

  /** Ends the block in a branch to two new ones. */
  fork(condition: Node): [ifTrue: Block, ifFalse: Block] {
    const ifTrue = this.graph.newBlock();
    const ifFalse = this.graph.newBlock();
    ifTrue.isCold = ifFalse.isCold = this.block.isCold;
    this.terminate({ kind: "branch", condition, ifTrue, ifFalse });
    return [ifTrue, ifFalse];
  }

  /** The result of `usual` if the condition holds, else of `rare`. Neither may leave the function. */
  choose(condition: Node, usual: () => Node, rare: () => Node, isCold = true): Node {
    if (condition.isConstant) return condition.value ? usual() : rare();
    const join = this.graph.newBlock();
    join.isCold = this.block.isCold;
    const arms = this.fork(condition);
    arms[1].isCold ||= isCold;
    const results = arms.map((arm, index) => {
      this.block = arm;
      const result = index === 0 ? usual() : rare();
      this.terminate({ kind: "jump", target: join });
      return result;
    });
    this.block = join;
    return results[0] === results[1] ? results[0]! : this.phi(join, results);
  }

  /** Runs `rare` only if the condition holds. */
  when(condition: Node, rare: () => void): void {
    const nothing = this.i32(0);
    this.choose(
      this.not(condition),
      () => nothing,
      () => (rare(), nothing),
    );
  }

  #node(operand: Operand, type: Type): Node {
    return typeof operand === "number" ? this.graph.constant(type, operand) : operand;
  }
}
