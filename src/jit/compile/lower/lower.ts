// A graph to a wasm function. Each sequence of blocks becomes a nest of wasm blocks, one ending before
// every branch target; shared exits wrap the whole function in the same way.

import { NATIVE_DEPTH } from "../../../abi/limits.ts";
import { Status } from "../../../abi/tags.ts";
import { Loop, type Sequence } from "../ir/control-flow.ts";
import { TAG_OFFSET } from "../ir/emitter.ts";
import type { Block, Graph, Node, Translation } from "../ir/graph.ts";
import { BYTES_OF } from "../ir/memory.ts";
import type { Type } from "../ir/operators.ts";
import type { Origin } from "../profile.ts";
import { Refusal } from "../refusal.ts";
import { ConditionLowering } from "./conditions.ts";
import type { Expression, WasmModule } from "./wasm-module.ts";

/** The engine's first compiler gives each local a place in the frame, on the host's stack. */
const MAX_LOCALS = 360;
/** Code runs only at depths where that many frames of its size would take no more than this. */
const HOST_STACK_SHARE = 200_000;

/** Adds the graphs to the module as `unit`. Returns the origin of each guard, by its number. */
export function lower({ main, parts }: Translation, wasm: WasmModule, unit: number): Origin[] {
  const origins: Origin[] = [];
  let frameBytes = 0;
  function lowerGraph(graph: Graph, parameterCount: number): [readonly Type[], Expression[]] {
    const lowering = new FunctionLowering(graph, wasm, unit, parameterCount);
    const body = lowering.lowerFunction(origins);
    const { types } = lowering.locals;
    if (types.length > MAX_LOCALS) throw new Refusal("too many values at once");
    const bytes = types.reduce((sum, type) => sum + Math.max(BYTES_OF[type], BYTES_OF.i64), 0);
    frameBytes = Math.max(frameBytes, bytes);
    return [types, body];
  }

  parts.forEach((graph, part) => wasm.addPart(unit, part, ...lowerGraph(graph, 1)));
  const parameterCount = main.isLoop ? 0 : 2;
  const [locals, body] = lowerGraph(main, parameterCount);
  wasm.addUnit(unit, parameterCount, locals, checkHostStack(main, wasm, frameBytes).concat(body));
  return origins;
}

/** Large frames leave the deeper part of the host stack to the interpreter. Most need no check. */
function checkHostStack({ kind }: Graph, wasm: WasmModule, bytes: number): Expression[] {
  const depth = Math.floor(HOST_STACK_SHARE / bytes);
  if (depth >= NATIVE_DEPTH) return [];
  const interpreter = kind === "function" ? "unwindForCall" : "resumeInInterpreter";
  const status =
    kind === "loop"
      ? wasm.i32(Status.Continue)
      : wasm.callCore(interpreter, [wasm.get(0, "i32"), wasm.get(1, "i32")]);
  const isTooDeep = wasm.callCore("isHostStackDeeperThan", [wasm.i32(depth)]);
  return [wasm.op("if", isTooDeep, wasm.op("return", status))];
}

const LAYOUT_LABEL = "layout";
const blockLabel = (block: Block): string => `block${block.id}`;
const loopLabel = (header: Block): string => `loop${header.id}`;
const interruptLabel = (header: Block): string => `interrupt${header.id}`;
const exitLabel = (snapshot: Node): string => `exit${snapshot.id}`;

function firstBlockOf(item: Block | Loop<Block>): Block {
  return item instanceof Loop ? item.header : item;
}

function touchesFuel({ op, isPure }: Node): boolean {
  return op === "allocate" || (op === "call" && !isPure);
}

class FunctionLowering extends ConditionLowering {
  #origins: Origin[] = [];
  #firstOrigin = 0;
  #hasLayoutEdge = false;
  /** The snapshots that have more than one guard. */
  readonly #sharedExits = new Set<Node>();
  readonly #branchTargets = new Set<Block>();
  readonly #loopsWithLocalFuel = new Set<Loop<Block> | undefined>();

  /** Adds the origins of its guards to those of the unit's other parts. */
  lowerFunction(origins: Origin[]): Expression[] {
    this.#origins = origins;
    this.#firstOrigin = origins.length;
    let body = this.#sequence(this.flow.body);
    if (this.#hasLayoutEdge) body = [this.wasm.loop(LAYOUT_LABEL, this.wasm.block(null, body))];
    this.#sharedExits.forEach((snapshot) => {
      body = [this.wasm.block(exitLabel(snapshot), body)];
      this.#addExit(body, snapshot, undefined);
    });
    return body;
  }

  /**
   * The engine takes no hints, and lays exits out between the guards, each of which then jumps over one. But it
   * keeps the blocks of a loop together. So a usual return has a back edge, never taken: null reads as nil.
   */
  #layoutEdge(): Expression {
    this.#hasLayoutEdge = true;
    return this.wasm.branch(LAYOUT_LABEL, this.wasm.load("i32", TAG_OFFSET, this.wasm.i32(0)));
  }

  #sequence(all: Sequence<Block>): Expression[] {
    const items = all.filter((item) => item instanceof Loop || !this.plan.coldArms[item.id]);
    let statements: Expression[] = [];
    items.forEach((item, index) => {
      const block = firstBlockOf(item);
      if (index > 0 && this.#branchTargets.has(block))
        statements = [this.wasm.block(blockLabel(block), statements)];
      const following = index + 1 < items.length ? firstBlockOf(items[index + 1]!) : undefined;
      if (item instanceof Loop) statements.push(this.#loop(item));
      else this.#addBlock(statements, item, following);
    });
    return statements;
  }

  /** The interrupt lies outside the loop proper, so that its call costs the loop no registers. */
  #loop(loop: Loop<Block>): Expression {
    const { header, members, body } = loop;
    const { wasm } = this;
    const wasFuelInLocal = this.isFuelInLocal;
    this.isFuelInLocal = !members.some((block) => block.nodes.some(touchesFuel));
    if (this.isFuelInLocal) this.#loopsWithLocalFuel.add(loop);
    const statements = this.isFuelInLocal ? [this.loadFuelIntoLocal()] : [];
    if (this.isFuelInLocal && !body.some((item) => item instanceof Loop)) {
      const counts = members.flatMap(({ nodes }) => nodes.filter(({ op }) => op === "count"));
      statements.push(...this.loadCountersIntoLocals(counts));
    }
    const turns = wasm.loop(loopLabel(header), wasm.block(null, this.#sequence(body)));
    this.isFuelInLocal = wasFuelInLocal;

    const restart = `restart${header.id}`;
    statements.push(wasm.block(interruptLabel(header), [turns]));
    const call = this.#addBody(statements, header.loop!.interrupt);
    const status = this.locals.borrow("i32");
    statements.push(
      wasm.set(status, call),
      wasm.branch(restart, wasm.op("i32.eq", wasm.get(status, "i32"), wasm.i32(Status.Stay))),
      wasm.op("return", wasm.get(status, "i32")),
    );
    return wasm.loop(restart, wasm.block(null, statements));
  }

  #addBlock(statements: Expression[], block: Block, following: Block | undefined): void {
    const { nodes } = block;
    for (let index = 0; index < nodes.length; index++) {
      const node = nodes[index]!;
      if (this.plan.folded[node.id] || node.op === "snapshot") continue;
      if (node.op === "guard") this.#addGuard(statements, node);
      else this.addStatements(statements, node);
    }
    this.#addTerminator(statements, block, following);
  }

  /** `following` is where control goes from the end of the arm. */
  #coldArm(block: Block, following: Block | undefined): Expression {
    const { isFuelInLocal } = this;
    const statements: Expression[] = [];
    // It may lie outside the loop that branches to it.
    this.isFuelInLocal = this.#loopsWithLocalFuel.has(this.flow.loopOf(block));
    this.#addBlock(statements, block, following);
    this.isFuelInLocal = isFuelInLocal;
    return statements.length === 1 ? statements[0]! : this.wasm.block(null, statements);
  }

  #addTerminator(statements: Expression[], block: Block, following: Block | undefined): void {
    const { wasm } = this;
    const { terminator, operand, successors } = block;
    if (terminator === "return") {
      if (!block.isCold && this.#origins.length > this.#firstOrigin)
        statements.push(this.#layoutEdge());
      const result = this.value(operand!);
      return void statements.push(operand!.callee === "part" ? result : wasm.op("return", result));
    }
    if (terminator === "unreachable") return void statements.push(wasm.op("unreachable"));

    let target = successors[0]!;
    if (terminator === "branch") {
      const ifFalse = successors[1]!;
      if (this.#jumpsIfTrue(target, ifFalse, following)) {
        this.#addBranch(statements, operand!, true, target, ifFalse);
        target = ifFalse;
      } else {
        this.#addBranch(statements, operand!, false, ifFalse, target);
      }
    } else if (target.phis.length > 0) {
      this.#addPhiCopies(statements, block, target);
    }
    if (terminator === "repeat") {
      const isOutOfFuel = wasm.op("i32.lt_s", this.value(operand!), wasm.i32(0));
      statements.push(
        wasm.branch(interruptLabel(target), isOutOfFuel),
        wasm.branch(loopLabel(target)),
      );
    } else if (this.plan.coldArms[target.id]) {
      statements.push(this.#coldArm(target, following));
    } else if (target !== following) {
      statements.push(wasm.branch(this.#labelOf(target)));
    }
  }

  /** The engine lays out the way that a condition leads to after the way that it falls through to. */
  #jumpsIfTrue(ifTrue: Block, ifFalse: Block, following: Block | undefined): boolean {
    const { coldArms } = this.plan;
    if (coldArms[ifTrue.id] || coldArms[ifFalse.id]) return coldArms[ifTrue.id] !== 0;
    return ifTrue.isCold === ifFalse.isCold ? ifTrue !== following : ifTrue.isCold;
  }

  #addBranch(
    statements: Expression[],
    condition: Node,
    truth: boolean,
    target: Block,
    otherwise: Block,
  ): void {
    if (this.plan.coldArms[target.id])
      statements.push(this.when(condition, truth, this.#coldArm(target, otherwise)));
    else this.addJump(statements, condition, truth, this.#labelOf(target));
  }

  #labelOf(target: Block): string {
    this.#branchTargets.add(target);
    return blockLabel(target);
  }

  /** All the copies happen at once, so a phi that is another's input is read before any is written. */
  #addPhiCopies(statements: Expression[], source: Block, target: Block): void {
    const { wasm, locals } = this;
    const edge = target.predecessors.indexOf(source);
    const copies: Expression[] = [];
    locals.returnSpares();
    target.phis.forEach((phi) => {
      const input = phi.args[edge]!;
      if (input === phi) return;
      let value = this.value(input);
      if (input.op === "phi" && input.block === target) {
        const spare = locals.borrow(phi.type as Type);
        statements.push(wasm.set(spare, value));
        value = wasm.get(spare, phi.type as Type);
      }
      copies.push(wasm.set(locals.indices[phi.id]!, value));
    });
    statements.push(...copies);
  }

  #addGuard(statements: Expression[], { args, origin, value: departure }: Node): void {
    const { wasm } = this;
    const condition = args[0]!;
    const snapshot = args[1]!;
    const number = origin ? this.#origins.push(origin) - 1 : (departure as number);
    if (this.plan.useCounts[snapshot.id]! > 1) {
      // The engine makes no code for the number but on the way to the exit.
      this.#sharedExits.add(snapshot);
      statements.push(wasm.set(this.failedGuard, wasm.i32(number)));
      if (condition.isConstant) statements.push(wasm.branch(exitLabel(snapshot)));
      else this.addJump(statements, condition, false, exitLabel(snapshot));
    } else if (condition.isConstant) {
      this.#addExit(statements, snapshot, number);
    } else {
      const exit: Expression[] = [];
      this.#addExit(exit, snapshot, number);
      statements.push(this.when(condition, false, wasm.block(null, exit)));
    }
  }

  #addExit(statements: Expression[], snapshot: Node, onlyGuard: number | undefined): void {
    this.onlyGuard = onlyGuard;
    const call = this.#addBody(statements, snapshot);
    statements.push(this.wasm.op("return", call));
  }

  /** Adds all of a snapshot's body but the call that ends it, which it gives. */
  #addBody(statements: Expression[], snapshot: Node): Expression {
    const { isFuelInLocal, locals } = this;
    const body = snapshot.body!;
    this.isFuelInLocal = false;
    locals.returnSpares();
    for (let index = 0; index < body.length - 1; index++) {
      const node = body[index]!;
      if (this.plan.folded[node.id]) continue;
      if (node.type !== "none") locals.indices[node.id] = locals.borrow(node.type);
      this.addStatements(statements, node);
    }
    this.isFuelInLocal = isFuelInLocal;
    return this.expression(body[body.length - 1]!);
  }
}
