// One IR node to one wasm statement.

import { ADDRESS_OF, Layout, SIZE_OF } from "../../../generated/layout.ts";
import { GRANULE } from "../../../abi/limits.ts";
import { Tag } from "../../../abi/tags.ts";
import { FUEL_ADDRESS } from "../../../bridge/heap.ts";
import type { Flow, Graph, Node } from "../ir/graph.ts";
import { TAG_LANE, VECTOR_LANES, type Type } from "../ir/operators.ts";
import { Locals } from "./locals.ts";
import { planFor, type Plan } from "./plan.ts";
import type { Expression, WasmModule } from "./wasm-module.ts";

/** A loop with more counters is long enough not to wait on memory for any. */
const MAX_COUNTER_COPIES = 6;

export class NodeLowering {
  readonly locals: Locals;
  protected readonly wasm: WasmModule;
  protected readonly unit: number;
  protected readonly flow: Flow;
  protected readonly plan: Plan;
  /** The local that tells a shared exit which guard has failed. */
  protected readonly failedGuard: number;
  /** While an exit is lowered: the number of its guard, if it has only one. */
  protected onlyGuard: number | undefined = undefined;
  /** A copy of the fuel, which a loop that calls nothing counts down without waiting on memory. */
  readonly #fuel: number;
  protected isFuelInLocal = false;
  /** The same for counters of coverage, by the nodes that add to them. */
  readonly #counterCopies = new Map<Node, number>();

  constructor(graph: Graph, wasm: WasmModule, unit: number, parameterCount: number) {
    this.wasm = wasm;
    this.unit = unit;
    this.flow = graph.flow;
    this.plan = planFor(graph);
    this.locals = new Locals(graph, this.plan, parameterCount);
    this.failedGuard = this.locals.add("i32");
    this.#fuel = this.locals.add("i32");
  }

  protected value(node: Node): Expression {
    const { id, op, type, value } = node;
    if (node.block) {
      if (this.plan.folded[id]) return this.expression(node);
      return this.wasm.get(this.locals.indices[id]!, type as Type);
    }
    if (op === "const") return this.wasm.constant(type as Type, value);
    return op === "link"
      ? this.wasm.link(this.unit, value as number)
      : this.wasm.get(value as number, "i32");
  }

  /** For a node that is not folded. */
  protected addStatements(statements: Expression[], node: Node): void {
    if (node.op === "count") this.#count(statements, node);
    else if (node.type === "none") statements.push(this.expression(node));
    else if (node.op === "allocate") this.#allocate(statements, node);
    else if (node.op === "charge") this.#charge(statements, node);
    else statements.push(this.wasm.set(this.locals.indices[node.id]!, this.expression(node)));
  }

  protected loadFuelIntoLocal(): Expression {
    return this.wasm.set(this.#fuel, this.#loadStatic(FUEL_ADDRESS));
  }

  /** For a loop in which nothing else can add to the counters that these nodes do. */
  protected loadCountersIntoLocals(counts: readonly Node[]): Expression[] {
    if (counts.length > MAX_COUNTER_COPIES) return [];
    return counts.flatMap((count) => {
      const first = counts.find(
        ({ args, access }) => args[0] === count.args[0] && access!.offset === count.access!.offset,
      )!;
      const local = this.#counterCopies.get(first) ?? this.locals.add("i64");
      this.#counterCopies.set(count, local);
      return first === count ? [this.wasm.set(local, this.#loadCounter(count))] : [];
    });
  }

  protected expression(node: Node): Expression {
    const { wasm } = this;
    const { op, args, access } = node;
    if (op === "call") return this.#call(node);
    if (op === "failedGuard")
      return this.onlyGuard === undefined
        ? wasm.get(this.failedGuard, "i32")
        : wasm.i32(this.onlyGuard);
    const first = this.value(args[0]!);
    const second = args.length > 1 ? this.value(args[1]!) : undefined;
    switch (op) {
      case "load":
        return wasm.load(access!.width, access!.offset, first);
      case "store":
        return wasm.store(access!.width, access!.offset, first, second!);
      case "select":
        return wasm.op(op, first, second!, this.value(args[2]!));
      default:
        if (node.type === "v128" || args[0]!.type === "v128")
          return this.#vectorExpression(node, first, second!);
        return wasm.op(op, first, second!);
    }
  }

  #call({ callee, args }: Node): Expression {
    const { wasm } = this;
    if (callee === "part")
      return wasm.enterPart(this.unit, Number(args[0]!.value), this.value(args[1]!));
    const operands: Expression[] = [];
    for (let index = 0; index < args.length; index++) operands.push(this.value(args[index]!));
    if (callee === "indirect") return wasm.callIndirect(operands.shift()!, operands);
    return callee === "self"
      ? wasm.callUnit(this.unit, operands)
      : wasm.callCore(callee!, operands);
  }

  #vectorExpression(node: Node, first: Expression, second: Expression): Expression {
    const { wasm } = this;
    const withTag = (tag: Tag): Expression =>
      wasm.op("i32x4.replace_lane", first, TAG_LANE, wasm.i32(tag));
    switch (node.op) {
      case "f32x4.extract_lane":
      case "f64x2.extract_lane":
        return wasm.op(node.op, first, Number(node.value));
      case "f32x4.replace_lane":
        return wasm.op(node.op, first, Number(node.value), second);
      case "vector.withTag":
        return withTag(Tag.Vector);
      case "vector.withoutTag":
        return withTag(Tag.Nil);
      case "vector.payload":
        return wasm.op("i64x2.extract_lane", first, 0);
      case "vector.tagWord":
        return wasm.op("i64x2.extract_lane", withTag(Tag.Vector), 1);
      case "vector.fromWords": {
        const z = wasm.op("i64.and", second, wasm.constant("i64", -1n << 32n));
        return wasm.op("i64x2.replace_lane", wasm.op("i64x2.splat", first), 1, z);
      }
      case "vector.rotate": {
        const [x, y, z] = VECTOR_LANES;
        return wasm.shuffle(first, this.value(node.args[0]!), [y, z, TAG_LANE, x]);
      }
      default:
        return wasm.op(node.op, first, second);
    }
  }

  #loadStatic(address: number): Expression {
    return this.wasm.load("i32", address, this.wasm.i32(0));
  }

  #storeStatic(address: number, value: Expression): Expression {
    return this.wasm.store("i32", address, this.wasm.i32(0), value);
  }

  #count(statements: Expression[], node: Node): void {
    const { wasm } = this;
    const { args, access } = node;
    const copy = this.#counterCopies.get(node);
    const before = copy === undefined ? this.#loadCounter(node) : wasm.get(copy, "i64");
    let after = wasm.op("i64.add", before, this.value(args[1]!));
    if (copy !== undefined) {
      statements.push(wasm.set(copy, after));
      after = wasm.get(copy, "i64");
    }
    statements.push(wasm.store(access!.width, access!.offset, this.value(args[0]!), after));
  }

  #loadCounter({ args, access }: Node): Expression {
    return this.wasm.load(access!.width, access!.offset, this.value(args[0]!));
  }

  #charge(statements: Expression[], node: Node): void {
    const { wasm } = this;
    const steps = node.value as number;
    const before = this.isFuelInLocal
      ? wasm.get(this.#fuel, "i32")
      : this.#loadStatic(FUEL_ADDRESS);
    const after = steps === 0 ? before : wasm.op("i32.sub", before, wasm.i32(steps));
    statements.push(wasm.set(this.locals.indices[node.id]!, after));
    if (steps === 0) return;
    statements.push(this.#storeStatic(FUEL_ADDRESS, this.value(node)));
    if (this.isFuelInLocal) statements.push(wasm.set(this.#fuel, this.value(node)));
  }

  /** The allocator's own fast path: bump the size class's cursor. */
  #allocate(statements: Expression[], node: Node): void {
    const { wasm } = this;
    const size = Number(node.value);
    const sizeClass = ADDRESS_OF.SIZE_CLASSES + (size / GRANULE) * SIZE_OF.SizeClass;
    const cursor = sizeClass + Layout.SizeClass.cursor.offset;
    const local = this.locals.indices[node.id]!;
    statements.push(
      wasm.set(local, this.#loadStatic(cursor)),
      wasm.op(
        "if",
        wasm.op(
          "i32.eq",
          this.value(node),
          this.#loadStatic(sizeClass + Layout.SizeClass.limit.offset),
        ),
        wasm.set(local, wasm.callCore("allocateSlowly", [wasm.i32(size)])),
        this.#storeStatic(cursor, wasm.op("i32.add", this.value(node), wasm.i32(size))),
      ),
    );
  }
}
