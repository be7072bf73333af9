// One walk that reuses what is already known: operations that a dominating block has done, values that
// memory is known to hold, and conditions that a guard or branch has settled.
//
// The walk is down the dominator tree. So what does not dominate the current block will dominate no
// later one either, and its place in a table can be taken.

import { SIZE_OF } from "../../../generated/layout.ts";
import { Tag } from "../../../abi/tags.ts";
import { TAG_OFFSET } from "../ir/emitter.ts";
import {
  applyReplacementsTo,
  removeEdge,
  resolve,
  type Block,
  type Graph,
  type Node,
} from "../ir/graph.ts";
import { isHeapValue } from "../ir/memory.ts";
import { OPERATOR_TYPES, type Operator } from "../ir/operators.ts";
import { foldOffset, simplify, type Maker } from "../ir/simplify.ts";
import { filled } from "../ir/tables.ts";
import {
  applyStore,
  applyWrites,
  findValue,
  intersect,
  PrivateObjects,
  remember,
  unknownMemory,
  type KnownMemory,
} from "./known-memory.ts";
import { writesOf } from "./loop-writes.ts";
import { onlyValueOf } from "./remove-trivial-phis.ts";

/** A node has this constant or link as its value wherever `source`, a guard or anchor, dominates. */
interface Fact {
  readonly value: Node;
  readonly source: Node;
}

/** A link in a chain of the hash table of operations. */
interface Operation {
  node: Node;
  readonly next: Operation | undefined;
}

export function eliminateRedundancy(graph: Graph): void {
  new Eliminator(graph).run();
}

class Eliminator implements Maker {
  readonly graph: Graph;
  readonly #operations: (Operation | undefined)[];
  /** These three are by node, and grow with the graph. */
  readonly #facts: (Fact | undefined)[];
  /** For a condition that is known not to be zero, what proves it. */
  readonly #proofs: (Node | undefined)[];
  /** For a node that became a constant through a fact, that fact's source. */
  readonly #reasons: (Node | undefined)[];
  /** By block. One that has none has turned out to be unreachable. */
  readonly #memoryAfter: (KnownMemory | undefined)[];
  readonly #objects = new PrivateObjects();
  #block: Block;
  #memory = unknownMemory();
  #hasLostEdges = false;

  constructor(graph: Graph) {
    this.graph = graph;
    this.#operations = filled(graph.nodeCount, undefined);
    this.#facts = filled(graph.nodeCount, undefined);
    this.#proofs = filled(graph.nodeCount, undefined);
    this.#reasons = filled(graph.nodeCount, undefined);
    this.#memoryAfter = filled(graph.blockCount, undefined);
    this.#block = graph.entry;
  }

  run(): void {
    const { graph } = this;
    graph.flow.preorder.forEach((block) => this.#enter(block) && this.#visitBlock(block));
    if (this.#hasLostEdges) graph.updateFlow();
    // Every other use has been visited after its node.
    graph.blocks.forEach(({ phis }) => applyReplacementsTo(phis));
  }

  op(op: Operator, left: Node, right?: Node): Node {
    const node = this.graph.newNode(
      op,
      OPERATOR_TYPES.get(op)!,
      right ? [left, right] : [left],
      true,
    );
    const known = this.#visitPure(node);
    if (known) return known;
    node.block = this.#block;
    this.#block.nodes.push(node);
    return node;
  }

  /** Returns whether the block can be reached. */
  #enter(block: Block): boolean {
    this.#block = block;
    if (block === this.graph.entry) return true;
    const { predecessors } = block;
    let memory: KnownMemory | undefined;
    for (let index = block.loop ? 0 : predecessors.length - 1; index >= 0; index--) {
      const arriving = this.#memoryAfter[predecessors[index]!.id];
      if (!arriving) removeEdge(block, index);
      else if (memory) intersect(memory, arriving);
      else memory = arriving.slice();
    }
    if (!memory) return false;
    this.#memory = memory;

    const source = predecessors[0]!;
    if (block.loop) {
      const { flow } = this.graph;
      applyWrites(memory, writesOf(flow.loopOf(block)!, flow));
      this.#objects.releaseAll();
    } else if (block.phis.length > 0) {
      this.#visitPhis(block);
    } else if (predecessors.length === 1 && source.terminator === "branch") {
      this.#learn(source.operand!, block === source.successors[0], block.anchor);
    }
    return true;
  }

  #visitPhis({ phis }: Block): void {
    for (const phi of phis) {
      phi.replacement = onlyValueOf(phi);
      if (!phi.replacement) phi.args.forEach((arg) => this.#objects.release(resolve(arg)));
    }
  }

  #visitBlock(block: Block): void {
    const { nodes } = block;
    block.nodes = [];
    this.#memoryAfter[block.id] = this.#memory;
    for (let index = 0; index < nodes.length; index++) {
      const node = nodes[index]!;
      if ((node.replacement = this.#visit(node))) continue;
      block.nodes.push(node);
      if (node.op === "guard" && node.args[0]!.isConstant) return this.#redirect(undefined);
    }
    if (!block.operand) return;
    const condition = (block.operand = resolve(block.operand));
    if (block.terminator !== "branch") return;
    const known = condition.isConstant ? condition : this.#factAbout(condition)?.value;
    if (this.#proofOf(condition)) this.#redirect(block.successors[0]);
    else if (known?.isConstant) this.#redirect(block.successors[known.value ? 0 : 1]);
  }

  /** Gives what can take the node's place, if anything can. */
  #visit(node: Node): Node | undefined {
    const reason = this.#resolveOperands(node);
    if (node.isPure) {
      const known = this.#visitPure(node);
      if (reason && known?.isConstant) this.#reasons[node.id] ??= reason;
      return known;
    }
    switch (node.op) {
      case "load":
        return this.#visitLoad(node, reason);
      case "store":
        foldOffset(node);
        if (this.#isStoredAlready(node)) return this.#block.anchor;
        this.#objects.noteStore(node.args[0]!, node.args[1]!);
        applyStore(this.#memory, node, this.#objects);
        return undefined;
      case "guard":
        return this.#visitGuard(node, reason);
      case "call":
        this.#objects.releaseEach(node.args);
        applyWrites(this.#memory, node.writes!);
        return undefined;
      case "allocate":
        this.#objects.add(node);
        return undefined;
      default:
        return undefined;
    }
  }

  /** Gives the latest of the facts that the operands rest on. */
  #resolveOperands({ args }: Node): Node | undefined {
    let latest: Node | undefined;
    for (let index = 0; index < args.length; index++) {
      const arg = args[index]!;
      if (arg.replacement === undefined) continue;
      args[index] = resolve(arg);
      const reason = this.#reasons[arg.id];
      if (reason && (!latest || reason.id > latest.id)) latest = reason;
    }
    return latest;
  }

  #visitPure(node: Node): Node | undefined {
    const simplified = simplify(this, node);
    if (simplified !== node) return simplified;
    const fact = node.type === "i32" ? this.#factAbout(node.args[0]!) : undefined;
    const decided = fact && this.#decide(node, fact);
    if (decided) return decided;
    if (node.op === "select") this.#objects.releaseEach(node.args);

    const hash = this.#hashOf(node.args[0]!, node.args[node.args.length - 1]!);
    let entry = this.#operations[hash];
    while (entry && !isSameOperation(entry.node, node)) entry = entry.next;
    if (!entry) this.#operations[hash] = { node, next: this.#operations[hash] };
    else if (this.#dominates(entry.node)) return entry.node;
    else entry.node = node;
    return undefined;
  }

  #hashOf(first: Node, last: Node): number {
    return (first.id * 31 + last.id) % this.#operations.length;
  }

  /** Folds a comparison or choice whose first operand the fact has settled. */
  #decide(node: Node, { value, source }: Fact): Node | undefined {
    const trial = this.graph.copyNode(node, node.args.slice());
    trial.args[0] = value;
    const result = simplify(this, trial);
    if (!result.isConstant) return undefined;
    this.#reasons[node.id] = source;
    return result;
  }

  #visitLoad(load: Node, reason: Node | undefined): Node | undefined {
    foldOffset(load);
    const address = load.args[0]!;
    let known = findValue(this.#memory, address, load.access!);
    if (!known) {
      this.#objects.noteUnknownLoad(address);
      remember(this.#memory, address, load.access!, load);
      return undefined;
    }
    if (known.type !== load.type)
      known = this.op(load.type === "f64" ? "f64.reinterpret" : "i64.reinterpret", known);
    if (reason && known.isConstant) this.#reasons[load.id] = reason;
    return known;
  }

  /** Updating a number in a table mostly leaves its tag as it is. */
  #isStoredAlready({ args, access }: Node): boolean {
    // Exits and interrupts write to the stack and the frames behind this pass's back.
    if (!isHeapValue(access!.alias)) return false;
    const value = args[1]!;
    const known = findValue(this.#memory, args[0]!, access!);
    if (!known || known === value) return known === value;
    const isTagWord = access!.offset % SIZE_OF.Value === TAG_OFFSET && value.type === "i64";
    if (!isTagWord || !value.isConstant || Number(value.value) === Tag.Vector) return false;
    let tag = this.#operations[this.#hashOf(known, known)];
    while (tag && !(tag.node.op === "i32.wrap" && tag.node.args[0] === known)) tag = tag.next;
    const fact = tag && this.#factAbout(tag.node);
    return fact?.value === this.graph.constant("i32", Number(value.value));
  }

  /** If the guard is not needed, gives what its loads are to be anchored to. */
  #visitGuard(guard: Node, reason: Node | undefined): Node | undefined {
    const condition = guard.args[0]!;
    if (condition.isConstant) return condition.value ? (reason ?? this.#block.anchor) : undefined;
    const proof = this.#proofOf(condition);
    if (!proof) this.#learn(condition, true, guard);
    return proof;
  }

  /** Makes the block end in a jump to one of its successors, or lead nowhere. */
  #redirect(target: Block | undefined): void {
    const block = this.#block;
    for (const successor of block.successors) {
      if (successor === target) continue;
      removeEdge(successor, successor.predecessors.indexOf(block));
      this.#hasLostEdges = true;
    }
    block.terminator = target ? "jump" : "unreachable";
    block.operand = undefined;
    block.successors = target ? [target] : [];
  }

  #learn(condition: Node, isTrue: boolean, source: Node): void {
    if (!isTrue) this.#learnValue(condition, this.graph.constant("i32", 0), source);
    else if (!this.#proofOf(condition)) this.#proofs[condition.id] = source;

    const { op, args } = condition;
    if (op === "i32.eqz") {
      this.#learn(args[0]!, !isTrue, source);
    } else if (op === (isTrue ? "i32.and" : "i32.or")) {
      this.#learn(args[0]!, isTrue, source);
      this.#learn(args[1]!, isTrue, source);
    } else if (
      op === (isTrue ? "i32.eq" : "i32.ne") &&
      (args[1]!.isConstant || args[1]!.op === "link")
    ) {
      this.#learnValue(args[0]!, args[1]!, source);
    }
  }

  #learnValue(node: Node, value: Node, source: Node): void {
    if (!this.#factAbout(node)) this.#facts[node.id] = { value, source };
  }

  #proofOf({ id }: Node): Node | undefined {
    const source = this.#proofs[id];
    return source && this.#dominates(source) ? source : undefined;
  }

  #factAbout({ id }: Node): Fact | undefined {
    const fact = this.#facts[id];
    return fact && this.#dominates(fact.source) ? fact : undefined;
  }

  #dominates({ block }: Node): boolean {
    return block === this.#block || this.graph.flow.dominates(block!, this.#block);
  }
}

function isSameOperation(first: Node, second: Node): boolean {
  if (first.op !== second.op || first.callee !== second.callee || first.value !== second.value)
    return false;
  for (let index = 0; index < first.args.length; index++)
    if (first.args[index] !== second.args[index]) return false;
  return true;
}
