// A graph to a wasm function. Each sequence of blocks becomes a nest of wasm blocks, one ending before
// every branch target; shared exits wrap the whole function in the same way.

import { NATIVE_DEPTH } from "../../../abi/limits.ts";
import { Status } from "../../../abi/tags.ts";
import { analyzeFlow } from "../ir/flow.ts";
import type { Block, Graph, Node } from "../ir/graph.ts";
import { BYTES_OF } from "../ir/memory.ts";
import type { Type } from "../ir/operators.ts";
import type { Origin } from "../profile.ts";
import { Refusal } from "../refusal.ts";
import { findFoldable } from "./folding.ts";
import { blocksOf, firstBlockOf, isLoop, layOut, type Item, type LoopItem } from "./layout.ts";
import { Locals } from "./locals.ts";
import { NodeLowering } from "./nodes.ts";
import type { Expression, WasmModule } from "./wasm-module.ts";

/** The engine's first compiler gives each local a place in the frame, on the host's stack. */
const MAX_LOCALS = 360;
/** Code runs only at depths where that many frames of its size would take no more than this. */
const HOST_STACK_SHARE = 200_000;

/** Adds the graph to the module as `unit`. Returns the origin of each guard, by its number. */
export function lower(graph: Graph, wasm: WasmModule, unit: number): Origin[] {
  const items = layOut(analyzeFlow(graph));
  const parameterCount = graph.isLoop ? 0 : 2;
  const locals = new Locals(items, parameterCount, findFoldable(graph));
  const lowering = new FunctionLowering(wasm, locals, unit);
  const body = lowering.lowerFunction(graph, items);
  if (locals.types.length > MAX_LOCALS) throw new Refusal("too many values at once");
  wasm.addUnit(unit, parameterCount, locals.types, [
    ...checkHostStack(graph, wasm, locals),
    ...body,
  ]);
  return lowering.origins;
}

/** Large frames leave the deeper part of the host stack to the interpreter. Most need no check. */
function checkHostStack(
  { isLoop: isLoopUnit }: Graph,
  wasm: WasmModule,
  { types }: Locals,
): Expression[] {
  const bytes = types.reduce((sum, type) => sum + Math.max(BYTES_OF[type], BYTES_OF.i64), 0);
  const depth = Math.floor(HOST_STACK_SHARE / bytes);
  if (depth >= NATIVE_DEPTH) return [];
  const status = isLoopUnit
    ? wasm.i32(Status.Continue)
    : wasm.callCore("unwindForCall", [wasm.get(0, "i32"), wasm.get(1, "i32")]);
  const isTooDeep = wasm.callCore("isHostStackDeeperThan", [wasm.i32(depth)]);
  return [wasm.op("if", isTooDeep, wasm.op("return", status))];
}

const blockLabel = (block: Block): string => `block${block.id}`;
const loopLabel = (header: Block): string => `loop${header.id}`;
const interruptLabel = (header: Block): string => `interrupt${header.id}`;
const exitLabel = (snapshot: Node): string => `exit${snapshot.id}`;

class FunctionLowering extends NodeLowering {
  readonly origins: Origin[] = [];
  readonly #guardCounts = new Map<Node, number>();
  readonly #branchTargets = new Set<Block>();

  lowerFunction(graph: Graph, items: readonly Item[]): Expression[] {
    graph.forEachNode(({ op, args: [, snapshot] }) => {
      if (op === "guard")
        this.#guardCounts.set(snapshot!, (this.#guardCounts.get(snapshot!) ?? 0) + 1);
    });
    let body = this.#sequence(items);
    for (const [snapshot, count] of this.#guardCounts) {
      if (count > 1) body = [this.wasm.block(exitLabel(snapshot), body), ...this.#exit(snapshot)];
    }
    return body;
  }

  #sequence(items: readonly Item[]): Expression[] {
    let statements: Expression[] = [];
    items.forEach((item, index) => {
      const block = firstBlockOf(item);
      if (index > 0 && this.#branchTargets.has(block))
        statements = [this.wasm.block(blockLabel(block), statements)];
      const following = items[index + 1];
      for (const statement of isLoop(item)
        ? [this.#loop(item)]
        : this.#block(item, following && firstBlockOf(following))) {
        statements.push(statement);
      }
    });
    return statements;
  }

  /** The interrupt lies outside the loop proper, so that its call costs the loop no registers. */
  #loop({ header, body }: LoopItem): Expression {
    const { wasm } = this;
    const wasFuelInLocal = this.isFuelInLocal;
    const touchesFuel = (node: Node): boolean =>
      node.op === "allocate" || (node.op === "call" && !node.isPureCall);
    this.isFuelInLocal = !blocksOf(body).some((block) => block.nodes.some(touchesFuel));
    const start = this.isFuelInLocal ? [this.loadFuelIntoLocal()] : [];
    const turns = wasm.loop(loopLabel(header), wasm.block(null, this.#sequence(body)));
    this.isFuelInLocal = wasFuelInLocal;

    const { interrupt } = header.loop!;
    const restart = `restart${header.id}`;
    const afterTurns = this.#body(interrupt);
    const status = interrupt.body!.at(-1)!;
    return wasm.loop(
      restart,
      wasm.block(null, [
        ...start,
        wasm.block(interruptLabel(header), [turns]),
        ...afterTurns,
        wasm.branch(restart, wasm.op("i32.eq", this.value(status), wasm.i32(Status.Stay))),
        wasm.op("return", this.value(status)),
      ]),
    );
  }

  #block(block: Block, following: Block | undefined): Expression[] {
    const statements = block.nodes.flatMap((node) => {
      if (node.op === "snapshot") return [];
      return node.op === "guard" ? [this.#guard(node)] : this.statements(node);
    });
    return [...statements, ...this.#terminator(block, following)];
  }

  #terminator(block: Block, following: Block | undefined): Expression[] {
    const { wasm } = this;
    const { terminator } = block;
    const goTo = (target: Block): Expression[] =>
      target === following ? [] : [this.#branchTo(target)];
    switch (terminator.kind) {
      case "jump":
        return [...this.#phiCopies(block, terminator.target), ...goTo(terminator.target)];
      case "branch": {
        // The engine lays out the way that a `br_if` takes after the way that it does not.
        const { condition, ifTrue, ifFalse } = terminator;
        const jumpsIfTrue = ifTrue.isCold === ifFalse.isCold ? ifTrue !== following : ifTrue.isCold;
        if (jumpsIfTrue) return [this.#branchTo(ifTrue, this.value(condition)), ...goTo(ifFalse)];
        return [
          this.#branchTo(ifFalse, wasm.op("i32.eqz", this.value(condition))),
          ...goTo(ifTrue),
        ];
      }
      case "repeat": {
        const { condition, target } = terminator;
        const isOutOfFuel = wasm.op("i32.lt_s", this.value(condition), wasm.i32(0));
        return [
          ...this.#phiCopies(block, target),
          wasm.branch(interruptLabel(target), isOutOfFuel),
          wasm.branch(loopLabel(target)),
        ];
      }
      case "return":
        return [wasm.op("return", this.value(terminator.condition))];
      case "unreachable":
        return [wasm.op("unreachable")];
    }
  }

  #branchTo(target: Block, condition?: Expression): Expression {
    this.#branchTargets.add(target);
    return this.wasm.branch(blockLabel(target), condition);
  }

  /** All the copies happen at once, so a phi that is another's input is read before any is written. */
  #phiCopies(source: Block, target: Block): Expression[] {
    const { wasm, locals } = this;
    const edge = target.predecessors.indexOf(source);
    const copies = target.phis
      .map((phi) => ({ phi, input: phi.args[edge]! }))
      .filter(({ phi, input }) => phi !== input);
    const delayed = copies.filter(({ input }) => input.op === "phi" && input.block === target);
    const spares = locals.borrow(delayed.map(({ phi }) => phi.type as Type));
    return [
      ...delayed.map(({ input }, index) => wasm.set(spares[index]!, this.value(input))),
      ...copies.map((copy) => {
        const spare = spares[delayed.indexOf(copy)];
        return wasm.set(
          locals.indexOf(copy.phi),
          spare === undefined ? this.value(copy.input) : wasm.get(spare, copy.phi.type as Type),
        );
      }),
    ];
  }

  #guard({ args, origin, value: departure }: Node): Expression {
    const { wasm } = this;
    const [condition, snapshot] = args as [Node, Node];
    const number = origin ? this.origins.push(origin) - 1 : Number(departure);
    const leave =
      this.#guardCounts.get(snapshot) === 1
        ? this.#exit(snapshot)
        : [wasm.branch(exitLabel(snapshot))];
    const onFailure = wasm.block(null, [wasm.set(this.failedGuard, wasm.i32(number)), ...leave]);
    return condition.isConstant
      ? onFailure
      : wasm.op("if", wasm.op("i32.eqz", this.value(condition)), onFailure);
  }

  #exit(snapshot: Node): Expression[] {
    return [...this.#body(snapshot), this.wasm.op("return", this.value(snapshot.body!.at(-1)!))];
  }

  #body({ body }: Node): Expression[] {
    const { isFuelInLocal } = this;
    this.isFuelInLocal = false;
    this.locals.assignExit(body!);
    const statements = body!.flatMap((node) => this.statements(node));
    this.isFuelInLocal = isFuelInLocal;
    return statements;
  }
}
