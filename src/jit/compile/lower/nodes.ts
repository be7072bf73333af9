// One IR node to one wasm statement.

import type { CoreFunctionName } from "../../../bridge/core.ts";
import { ADDRESS_OF, Layout, SIZE_OF } from "../../../generated/layout.ts";
import { GRANULE } from "../../../abi/limits.ts";
import { Tag } from "../../../abi/tags.ts";
import type { Node } from "../ir/graph.ts";
import { TAG_LANE, VECTOR_LANES, type Type } from "../ir/operators.ts";
import type { Locals } from "./locals.ts";
import type { Expression, WasmModule } from "./wasm-module.ts";

const FUEL_ADDRESS = ADDRESS_OF.vm + Layout.State.fuel.offset;

export class NodeLowering {
  protected readonly wasm: WasmModule;
  protected readonly locals: Locals;
  protected readonly unit: number;
  /** The number of the guard that has failed. */
  protected readonly failedGuard: number;
  /** A copy of the fuel, which a loop that calls nothing counts down without waiting on memory. */
  readonly #fuel: number;
  protected isFuelInLocal = false;

  constructor(wasm: WasmModule, locals: Locals, unit: number) {
    this.wasm = wasm;
    this.locals = locals;
    this.unit = unit;
    this.failedGuard = locals.add("i32");
    this.#fuel = locals.add("i32");
  }

  protected value(node: Node): Expression {
    const { wasm } = this;
    const type = node.type as Type;
    if (node.op === "const") return wasm.constant(type, node.value);
    if (node.op === "link") return wasm.link(this.unit, Number(node.value));
    if (this.locals.folded.has(node)) return this.#expression(node);
    return wasm.get(node.op === "parameter" ? Number(node.value) : this.locals.indexOf(node), type);
  }

  protected statements(node: Node): Expression[] {
    if (this.locals.folded.has(node)) return [];
    if (node.op === "allocate") return this.#allocate(node);
    if (node.op === "charge") return this.#charge(node);
    const expression = this.#expression(node);
    return [
      node.type === "none" ? expression : this.wasm.set(this.locals.indexOf(node), expression),
    ];
  }

  protected loadFuelIntoLocal(): Expression {
    return this.wasm.set(this.#fuel, this.#loadStatic(FUEL_ADDRESS));
  }

  #expression(node: Node): Expression {
    const { wasm } = this;
    const operands = node.args.map((arg) => this.value(arg));
    const [first, second, third] = operands as [Expression, Expression, Expression];
    const withTag = (tag: Tag): Expression =>
      wasm.op("i32x4.replace_lane", first, TAG_LANE, wasm.i32(tag));
    switch (node.op) {
      case "load":
        return wasm.load(node.access!.width, node.access!.offset, first);
      case "store":
        return wasm.store(node.access!.width, node.access!.offset, first, second);
      case "call":
        if (node.callee === "indirect") return wasm.callIndirect(first, operands.slice(1));
        return node.callee === "self"
          ? wasm.callUnit(this.unit, operands)
          : wasm.callCore(node.callee as CoreFunctionName, operands);
      case "failedGuard":
        return wasm.get(this.failedGuard, "i32");
      case "select":
        return wasm.op("select", first, second, third);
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
        return wasm.op(node.op, ...operands);
    }
  }

  #loadStatic(address: number): Expression {
    return this.wasm.load("i32", address, this.wasm.i32(0));
  }

  #storeStatic(address: number, value: Expression): Expression {
    return this.wasm.store("i32", address, this.wasm.i32(0), value);
  }

  #charge(node: Node): Expression[] {
    const { wasm } = this;
    const before = this.isFuelInLocal
      ? wasm.get(this.#fuel, "i32")
      : this.#loadStatic(FUEL_ADDRESS);
    if (node.value === 0) return [wasm.set(this.locals.indexOf(node), before)];
    return [
      wasm.set(this.locals.indexOf(node), wasm.op("i32.sub", before, wasm.i32(Number(node.value)))),
      this.#storeStatic(FUEL_ADDRESS, this.value(node)),
      ...(this.isFuelInLocal ? [wasm.set(this.#fuel, this.value(node))] : []),
    ];
  }

  /** The allocator's own fast path: bump the size class's cursor. */
  #allocate(node: Node): Expression[] {
    const { wasm } = this;
    const size = Number(node.value);
    const sizeClass = ADDRESS_OF.SIZE_CLASSES + (size / GRANULE) * SIZE_OF.SizeClass;
    const cursor = sizeClass + Layout.SizeClass.cursor.offset;
    const local = this.locals.indexOf(node);
    return [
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
    ];
  }
}
