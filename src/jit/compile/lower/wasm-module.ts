// The one wrapper around binaryen.

import binaryen from "binaryen";
import type { CoreFunctionName } from "../../../bridge/core.ts";
import { CORE_SIGNATURES } from "../../../generated/layout.ts";
import { CORE_IMPORTS, LINK_IMPORTS, TABLE_IMPORTS, linkName, unitName } from "../batch.ts";
import type { Width } from "../ir/memory.ts";
import type { Type } from "../ir/operators.ts";
import type { Link } from "../profile.ts";

export type Expression = binaryen.ExpressionRef;
type Builder = (...operands: number[]) => Expression;

const { _BinaryenBlockAppendChild: appendToBlock } = binaryen as unknown as {
  _BinaryenBlockAppendChild: (block: Expression, child: Expression) => number;
};

const TABLE = "table";
/** binaryen's names for the load and the store of each width. */
const ACCESSORS: Record<Width, readonly [load: string, store: string]> = {
  u8: ["i32.load8_u", "i32.store8"],
  i8: ["i32.load8_s", "i32.store8"],
  u16: ["i32.load16_u", "i32.store16"],
  i16: ["i32.load16_s", "i32.store16"],
  i32: ["i32.load", "i32.store"],
  i64: ["i64.load", "i64.store"],
  f32: ["f32.load", "f32.store"],
  f64: ["f64.load", "f64.store"],
  v128: ["v128.load", "v128.store"],
};
const NATURAL_ALIGNMENT = 0;
const NO_MAXIMUM = -1;

function typeOf(type: Type | "none"): binaryen.Type {
  return binaryen[type];
}

/** A module of compiled units, which works on a VM's memory and calls its core. */
export class WasmModule {
  readonly #module = new binaryen.Module();
  readonly #imported = new Set<string>();
  readonly #builders = new Map<string, Builder>();

  constructor() {
    this.#module.setFeatures(binaryen.Features.SIMD128);
    this.#module.setMemory(0, NO_MAXIMUM);
    this.#module.addMemoryImport("0", CORE_IMPORTS, "memory");
    this.#module.addTable(TABLE, 0, NO_MAXIMUM);
    this.#module.addTableImport(TABLE, TABLE_IMPORTS, "table");
  }

  /** An instruction by binaryen's name for it, such as `f64.convert_s.i32`. */
  op(name: string, ...operands: number[]): Expression {
    let build = this.#builders.get(name);
    if (!build) {
      build = name
        .split(".")
        .reduce<unknown>(
          (holder, part) => (holder as Record<string, unknown>)[part],
          this.#module,
        ) as Builder;
      this.#builders.set(name, build);
    }
    return build(...operands);
  }

  constant(type: Type, value: number | bigint): Expression {
    return type === "i64" ? this.#module.i64.const(value) : this.op(`${type}.const`, Number(value));
  }

  i32(value: number): Expression {
    return this.#module.i32.const(value);
  }

  get(index: number, type: Type): Expression {
    return this.#module.local.get(index, typeOf(type));
  }

  set(index: number, value: Expression): Expression {
    return this.#module.local.set(index, value);
  }

  load(width: Width, offset: number, address: Expression): Expression {
    return this.op(ACCESSORS[width][0], offset, NATURAL_ALIGNMENT, address);
  }

  store(width: Width, offset: number, address: Expression, value: Expression): Expression {
    return this.op(ACCESSORS[width][1], offset, NATURAL_ALIGNMENT, address, value);
  }

  /** Picks 32-bit lanes out of two vectors. */
  shuffle(left: Expression, right: Expression, lanes: readonly number[]): Expression {
    return this.#module.i8x16.shuffle(
      left,
      right,
      lanes.flatMap((lane) => [0, 1, 2, 3].map((byte) => 4 * lane + byte)),
    );
  }

  block(label: string | null, children: Expression[]): Expression {
    if (label === null) return this.#module.block(null, children, binaryen.none);
    // Given its children at once, binaryen would search all that they hold for branches to the label.
    const block = this.#module.block(label, [], binaryen.none);
    for (const child of children) appendToBlock(block, child);
    return block;
  }

  loop(label: string, body: Expression): Expression {
    return this.#module.loop(label, body);
  }

  branch(label: string, condition?: Expression): Expression {
    return this.#module.br(label, condition);
  }

  link(unit: number, link: Link): Expression {
    const name = linkName(unit, link);
    if (this.#isNew(name)) this.#module.addGlobalImport(name, LINK_IMPORTS, name, binaryen.i32);
    return this.#module.global.get(name, binaryen.i32);
  }

  callCore(name: CoreFunctionName, operands: Expression[]): Expression {
    const { parameters, result } = CORE_SIGNATURES[name];
    if (this.#isNew(name)) {
      this.#module.addFunctionImport(
        name,
        CORE_IMPORTS,
        name,
        binaryen.createType(parameters.map(typeOf)),
        typeOf(result),
      );
    }
    return this.#module.call(name, operands, typeOf(result));
  }

  callUnit(unit: number, operands: Expression[]): Expression {
    return this.#module.call(unitName(unit), operands, binaryen.i32);
  }

  /** Every function that is called through the table takes and returns i32s. */
  callIndirect(index: Expression, operands: Expression[]): Expression {
    return this.#module.call_indirect(
      TABLE,
      index,
      operands,
      binaryen.createType(operands.map(() => binaryen.i32)),
      binaryen.i32,
    );
  }

  /** `body` never reaches its end. */
  addUnit(unit: number, parameterCount: number, locals: readonly Type[], body: Expression[]): void {
    const name = unitName(unit);
    const parameters = binaryen.createType(
      Array.from({ length: parameterCount }, () => binaryen.i32),
    );
    const whole = this.#module.block(null, [...body, this.#module.unreachable()], binaryen.i32);
    this.#module.addFunction(name, parameters, binaryen.i32, locals.map(typeOf), whole);
    this.#module.addFunctionExport(name, name);
  }

  emitBinary(): Uint8Array<ArrayBuffer> {
    return this.#module.emitBinary() as Uint8Array<ArrayBuffer>;
  }

  emitText(): string {
    return this.#module.emitText();
  }

  dispose(): void {
    this.#module.dispose();
  }

  #isNew(name: string): boolean {
    return !this.#imported.has(name) && Boolean(this.#imported.add(name));
  }
}
