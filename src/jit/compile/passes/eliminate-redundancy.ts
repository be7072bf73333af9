// One walk in reverse postorder that reuses what is already known: operations that a dominating block
// has done, values that memory is known to hold, and conditions that a guard or branch has settled.

import { Layout, SIZE_OF } from "../../../generated/layout.ts";
import { Tag } from "../../../abi/tags.ts";
import { Emitter } from "../ir/emitter.ts";
import { analyzeFlow, writesOf, type Flow } from "../ir/flow.ts";
import { resolve, resolveOperands, type Block, type Graph, type Node } from "../ir/graph.ts";
import { isHeapValue } from "../ir/memory.ts";
import { simplify } from "../ir/simplify.ts";
import { KnownMemory, PrivateObjects } from "./known-memory.ts";
import { onlyValueOf } from "./remove-trivial-phis.ts";

/** A node has this constant or link as its value wherever `source`, a guard or anchor, dominates. */
interface Fact {
  readonly value: Node;
  readonly source: Node;
}

export function eliminateRedundancy(graph: Graph): void {
  new Eliminator(graph).run();
}

class Eliminator extends Emitter {
  readonly #flow: Flow;
  /** Pure operations, each under its newest operand, which few others have. */
  readonly #operations = new Map<Node, Node[]>();
  readonly #facts = new Map<Node, Fact[]>();
  /** Conditions known not to be zero, with what proves it. */
  readonly #truths = new Map<Node, Node[]>();
  /** For a node that became a constant through a fact, that fact's source. */
  readonly #reasons = new Map<Node, Node>();
  readonly #memoryAfter = new Map<Block, KnownMemory>();
  readonly #objects = new PrivateObjects();
  #memory = new KnownMemory();

  constructor(graph: Graph) {
    super(graph, graph.entry);
    this.#flow = analyzeFlow(graph);
  }

  run(): void {
    for (const block of this.graph.blocks) {
      if (this.#enter(block)) this.#visitBlock(block);
    }
    analyzeFlow(this.graph);
    this.graph.applyReplacements();
  }

  /** Returns false if the block has turned out to be unreachable. */
  #enter(block: Block): boolean {
    this.block = block;
    if (block === this.graph.entry) return true;
    const earlier = block.predecessors.filter((source) => source.terminator.kind !== "repeat");
    for (const source of earlier)
      if (!this.#memoryAfter.has(source)) block.removePredecessor(source);
    const arriving = earlier.flatMap((source) => this.#memoryAfter.get(source) ?? []);
    if (arriving.length === 0) return false;

    this.#memory = KnownMemory.common(arriving);
    if (block.loop) {
      this.#memory.overwrite(writesOf(this.#flow.loopOf(block)!, this.#flow));
      this.#objects.releaseAll();
    } else {
      for (const phi of block.phis) {
        phi.replacement = onlyValueOf(phi);
        if (!phi.replacement) for (const arg of phi.args) this.#objects.release(resolve(arg));
      }
    }
    const { terminator } = block.predecessors[0]!;
    if (terminator.kind === "branch")
      this.#learn(terminator.condition, block === terminator.ifTrue, block.anchor);
    return true;
  }

  #visitBlock(block: Block): void {
    const { nodes } = block;
    block.nodes = [];
    for (const node of nodes) {
      const condition = node.op === "guard" ? node.args[0] : undefined;
      const reason = this.#reasonFor(node);
      resolveOperands(node);
      const result = condition
        ? this.#visitGuard(node, this.#reasons.get(condition))
        : this.append(node);
      if (result !== node) node.replacement = result;
      if (reason && result.isConstant && !this.#reasons.has(node)) this.#reasons.set(node, reason);
      if (result === node && condition && node.args[0]!.isConstant) {
        this.#redirect({ kind: "unreachable" });
        break;
      }
    }
    this.#visitTerminator(block);
    this.#memoryAfter.set(block, this.#memory);
  }

  /** The latest of the facts that the node's operands rest on. */
  #reasonFor(node: Node): Node | undefined {
    let latest: Node | undefined;
    for (const arg of node.args) {
      const reason = this.#reasons.get(arg);
      if (reason && (!latest || reason.id > latest.id)) latest = reason;
    }
    return latest;
  }

  override append(node: Node): Node {
    const simplified = simplify(this.graph, node, (op, ...args) => this.op(op, ...args));
    if (simplified !== node) return simplified;
    const known = node.isPure ? this.#reuseOperation(node) : this.#applyToMemory(node);
    if (known) return known;
    node.block = this.block;
    this.block.nodes.push(node);
    return node;
  }

  #reuseOperation(node: Node): Node | undefined {
    const decided = this.#decide(node);
    if (decided) return decided;
    if (node.op === "select") for (const arg of node.args) this.#objects.release(arg);

    const newest = node.args.reduce((left, right) => (rank(left) >= rank(right) ? left : right));
    const candidates = entriesOf(this.#operations, newest);
    const earlier = candidates.findLast(
      (candidate) => isSameOperation(candidate, node) && this.#dominates(candidate),
    );
    if (!earlier) candidates.push(node);
    return earlier;
  }

  /** Folds a comparison or choice whose first operand a fact has settled. */
  #decide(node: Node): Node | undefined {
    if (node.type !== "i32" || node.isPureCall) return undefined;
    const fact = this.#factAbout(node.args[0]!);
    if (!fact) return undefined;
    const trial = this.graph.copyNode(node, [fact.value, ...node.args.slice(1)]);
    const result = simplify(this.graph, trial, () => trial);
    if (!result.isConstant) return undefined;
    this.#reasons.set(node, fact.source);
    return result;
  }

  #applyToMemory(node: Node): Node | undefined {
    const address = node.args[0]!;
    const value = node.args[1]!;
    switch (node.op) {
      case "load": {
        const known = this.#memory.find(address, node.access!);
        if (known)
          return known.type === node.type
            ? known
            : this.op(node.type === "f64" ? "f64.reinterpret" : "i64.reinterpret", known);
        this.#objects.noteUnknownLoad(address);
        this.#memory.remember(address, node.access!, node);
        return undefined;
      }
      case "store":
        if (this.#isStoredAlready(node)) return this.block.anchor;
        this.#objects.noteStore(address, value);
        this.#memory.store(address, node.access!, value, this.#objects);
        return undefined;
      case "allocate":
        this.#objects.add(node);
        return undefined;
      case "call":
        for (const arg of node.args) this.#objects.release(arg);
        this.#memory.overwrite(node.writes!);
        return undefined;
      default:
        return undefined;
    }
  }

  /** Updating a number in a table mostly leaves its tag as it is. */
  #isStoredAlready({ args: [address, value], access }: Node): boolean {
    // Exits and interrupts write to the stack and the frames behind this pass's back.
    if (!isHeapValue(access!.alias)) return false;
    const known = this.#memory.find(address!, access!);
    if (!known || known === value) return known === value;
    if (!value!.isConstant || value!.type !== "i64" || Number(value!.value) === Tag.Vector)
      return false;
    const tags = this.#operations.get(known)?.filter(({ op }) => op === "i32.wrap") ?? [];
    const isTagWord = access!.offset % SIZE_OF.Value === Layout.Value.tagWord.offset;
    return (
      isTagWord &&
      tags.some((tag) => this.#factAbout(tag)?.value === this.i32(Number(value!.value)))
    );
  }

  /** Gives the guard, or what its loads are to be anchored to if it is not needed. */
  #visitGuard(guard: Node, reason: Node | undefined): Node {
    const condition = guard.args[0]!;
    if (condition.isConstant && condition.value) return reason ?? this.block.anchor;
    const proof = this.#proofOf(condition);
    if (proof) return proof;
    this.block.nodes.push(guard);
    this.#learn(condition, true, guard);
    return guard;
  }

  #visitTerminator({ terminator }: Block): void {
    if (!("condition" in terminator)) return;
    const condition = (terminator.condition = resolve(terminator.condition));
    if (terminator.kind !== "branch") return;
    const known = condition.isConstant ? condition : this.#factAbout(condition)?.value;
    if (this.#proofOf(condition)) this.#redirect({ kind: "jump", target: terminator.ifTrue });
    else if (known?.isConstant)
      this.#redirect({
        kind: "jump",
        target: known.value ? terminator.ifTrue : terminator.ifFalse,
      });
  }

  /** Replaces the block's terminator by one with fewer successors. */
  #redirect(terminator: Block["terminator"]): void {
    const { block } = this;
    const before = block.successors;
    block.terminator = terminator;
    for (const successor of before)
      if (!block.successors.includes(successor)) successor.removePredecessor(block);
  }

  #learn(condition: Node, isTrue: boolean, source: Node): void {
    if (isTrue) entriesOf(this.#truths, condition).push(source);
    else entriesOf(this.#facts, condition).push({ value: this.i32(0), source });

    const [left, right] = condition.args as [Node, Node];
    if (condition.op === "i32.eqz") {
      this.#learn(left, !isTrue, source);
    } else if (condition.op === (isTrue ? "i32.and" : "i32.or")) {
      this.#learn(left, isTrue, source);
      this.#learn(right, isTrue, source);
    } else if (
      condition.op === (isTrue ? "i32.eq" : "i32.ne") &&
      (right.isConstant || right.op === "link")
    ) {
      entriesOf(this.#facts, left).push({ value: right, source });
    }
  }

  #proofOf(condition: Node): Node | undefined {
    return this.#truths.get(condition)?.find((source) => this.#dominates(source));
  }

  #factAbout(node: Node): Fact | undefined {
    return this.#facts.get(node)?.find((fact) => this.#dominates(fact.source));
  }

  #dominates(node: Node): boolean {
    return this.#flow.dominates(node.block!, this.block);
  }
}

/** Constants and links are shared by the whole graph, whenever they were made. */
function rank(node: Node): number {
  return node.block ? node.id : -1;
}

function isSameOperation(first: Node, second: Node): boolean {
  return (
    first.op === second.op &&
    first.callee === second.callee &&
    first.value === second.value &&
    first.args.every((arg, index) => arg === second.args[index])
  );
}

function entriesOf<Key, Entry>(map: Map<Key, Entry[]>, key: Key): Entry[] {
  let entries = map.get(key);
  if (!entries) map.set(key, (entries = []));
  return entries;
}
