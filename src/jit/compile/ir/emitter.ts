import type { CoreFunctionName } from "../../../bridge/core.ts";
import type { Field } from "../../../bridge/heap.ts";
import { ADDRESS_OF, CORE_SIGNATURES, Layout, SIZE_OF } from "../../../generated/layout.ts";
import type { Block, Callee, Graph, Node, Opcode, Terminator } from "./graph.ts";
import {
  accessOf,
  newAccess,
  typeOfWidth,
  type Access,
  type Alias,
  type Writes,
} from "./memory.ts";
import { operandTypeOf, OPERATOR_TYPES, type Operator, type Type } from "./operators.ts";
import { foldOffset, simplify } from "./simplify.ts";

/** An operand. A number stands for a constant of the type that the operation takes. */
export type Operand = Node | number;

const FRAME = accessOf(Layout.State.frame);
const BASE = accessOf(Layout.Frame.base);
export const PAYLOAD_OFFSET = Layout.Value.payload.offset;
export const TAG_OFFSET = Layout.Value.tagWord.offset;

/** Appends nodes to a block, simplifying them on the way. */
export class Emitter {
  readonly graph: Graph;
  block: Block;
  /** The latest loads of the two, which nearly every instruction needs. They serve for their block. */
  #frame: Node | undefined = undefined;
  #base: Node | undefined = undefined;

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
    return this.graph.link(index);
  }

  op(op: Operator, left: Operand, right?: Operand): Node {
    const { graph } = this;
    if (typeof left === "number") left = graph.constant(operandTypeOf(op), left);
    if (typeof right === "number") right = graph.constant(operandTypeOf(op), right);
    const args = right === undefined ? [left] : [left, right];
    return this.appendPure(graph.newNode(op, OPERATOR_TYPES.get(op)!, args, true));
  }

  /** An operation on one lane of a vector. */
  lane(op: Operator, lane: number, ...args: Node[]): Node {
    const node = this.graph.newNode(op, OPERATOR_TYPES.get(op)!, args, true);
    node.value = lane;
    return this.appendPure(node);
  }

  not(condition: Node): Node {
    return this.op("i32.eqz", condition);
  }

  /** Each of the conditions is 0 or 1, here and for `any`. */
  all(...conditions: Node[]): Node {
    return this.#combine("i32.and", conditions) ?? this.i32(1);
  }

  any(...conditions: Node[]): Node {
    return this.#combine("i32.or", conditions) ?? this.i32(0);
  }

  select(condition: Node, ifTrue: Node, ifFalse: Node): Node {
    const args = [condition, ifTrue, ifFalse];
    return this.appendPure(this.graph.newNode("select", ifTrue.type, args, true));
  }

  offset(address: Node, bytes: Operand): Node {
    return bytes === 0 ? address : this.op("i32.add", address, bytes);
  }

  load(access: Access, address: Node, anchor?: Node): Node {
    const node = this.graph.newNode("load", typeOfWidth(access.width), [address]);
    node.access = access;
    node.anchor = anchor;
    foldOffset(node);
    return this.append(node);
  }

  store(access: Access, address: Node, value: Operand): void {
    if (typeof value === "number") value = this.graph.constant(typeOfWidth(access.width), value);
    if (access === FRAME || access === BASE) this.#forgetFrame();
    const node = this.graph.newNode("store", "none", [address, value]);
    node.access = access;
    foldOffset(node);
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
  storeWords(alias: Alias, address: Node, offset: number, payload: Node, tagWord: Node): void {
    const width = payload.type as Type;
    this.store(newAccess(alias, offset + PAYLOAD_OFFSET, width), address, payload);
    this.store(newAccess(alias, offset + TAG_OFFSET, "i64"), address, tagWord);
  }

  /** The top frame: that of the function being compiled, unless others have just been pushed. */
  frame(): Node {
    if (this.#frame?.block !== this.block) this.#frame = this.getState(Layout.State.frame);
    return this.#frame;
  }

  base(): Node {
    if (this.#base?.block !== this.block) this.#base = this.load(BASE, this.frame());
    return this.#base;
  }

  /** The address of a stack slot, counted from that frame's base. */
  slotAddress(slot: number): Node {
    return this.offset(this.base(), slot * SIZE_OF.Value);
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
    const args: Node[] = [];
    for (let index = 0; index < operands.length; index++) {
      const operand = operands[index]!;
      args.push(
        typeof operand === "number" ? this.graph.constant(parameters[index]!, operand) : operand,
      );
    }
    return this.call(name, result, writes, args);
  }

  /** A core function of numbers alone. */
  callPure(name: CoreFunctionName, ...args: Node[]): Node {
    return this.call(name, CORE_SIGNATURES[name].result, [], args, true);
  }

  call(callee: Callee, type: Type | "none", writes: Writes, args: Node[], isPure = false): Node {
    if (writes === "everything") this.#forgetFrame();
    const node = this.graph.newNode("call", type, args, isPure);
    node.callee = callee;
    node.writes = writes;
    return this.append(node);
  }

  append(node: Node): Node {
    node.block = this.block;
    this.block.nodes.push(node);
    return node;
  }

  /** Gives the node, or a simpler one in its place. */
  appendPure(node: Node): Node {
    const simplified = simplify(this, node);
    return simplified === node ? this.append(node) : simplified;
  }

  phi(block: Block, args: Node[]): Node {
    const node = this.graph.newNode("phi", args[0]!.type, args);
    node.block = block;
    block.phis.push(node);
    return node;
  }

  terminate(terminator: Terminator, operand: Node | undefined, successors: readonly Block[]): void {
    const { block } = this;
    block.terminator = terminator;
    block.operand = operand;
    block.successors = successors;
    for (let index = 0; index < successors.length; index++)
      successors[index]!.predecessors.push(block);
  }

  jumpTo(target: Block): void {
    this.terminate("jump", undefined, [target]);
  }

  returnWith(result: Node): void {
    this.terminate("return", result, []);
  }

  /** Goes on in a new block if the condition holds. `otherwise` must have no phis. */
  continueIf(condition: Node, otherwise: Block): void {
    const next = this.graph.newBlock(this.block.isCold);
    this.terminate("branch", condition, [next, otherwise]);
    this.block = next;
  }

  /** The result of `usual` if the condition holds, else of `rare`. Neither may leave the function. */
  choose(condition: Node, usual: () => Node, rare: () => Node, isCold = true): Node {
    if (condition.isConstant) return condition.value ? usual() : rare();
    const join = this.graph.newBlock(this.block.isCold);
    const otherwise = this.graph.newBlock(this.block.isCold || isCold);
    this.continueIf(condition, otherwise);
    const usualResult = usual();
    this.jumpTo(join);
    this.block = otherwise;
    const rareResult = rare();
    this.jumpTo(join);
    this.block = join;
    return usualResult === rareResult ? usualResult : this.phi(join, [usualResult, rareResult]);
  }

  /** Runs `rare` only if the condition holds. */
  when(condition: Node, rare: () => void): void {
    if (condition.isConstant) return condition.value ? rare() : undefined;
    const join = this.graph.newBlock(this.block.isCold);
    this.continueIf(condition, join);
    this.block.isCold = true;
    rare();
    this.jumpTo(join);
    this.block = join;
  }

  #combine(op: Operator, conditions: readonly Node[]): Node | undefined {
    let result = conditions[0];
    for (let index = 1; index < conditions.length; index++)
      result = this.op(op, result!, conditions[index]);
    return result;
  }

  #forgetFrame(): void {
    this.#frame = this.#base = undefined;
  }
}
