// The one wrapper around binaryen.

import type { CoreFunctionName } from "../../../bridge/core.ts";
import {
  BINARYEN_OPERATORS,
  BINARYEN_TYPES as TYPES,
  FEATURES,
  SIZE_OF_LITERAL,
} from "../../../generated/binaryen.ts";
import { CORE_SIGNATURES } from "../../../generated/layout.ts";
import {
  CORE_IMPORTS,
  LINK_IMPORTS,
  NEXT_LINK,
  TABLE_IMPORTS,
  linkName,
  relinkerName,
  unitName,
} from "../batch.ts";
import { BYTES_OF, typeOfWidth, type Width } from "../ir/memory.ts";
import type { Type } from "../ir/operators.ts";
import { UNIT_LINK, type Link } from "../profile.ts";
import { Binaryen, type Api, type Pointer } from "./binaryen.ts";

export type Expression = Pointer;

const MEMORY = "0";
const TABLE = "table";
const NULL: Pointer = 0;
const NATURAL_ALIGNMENT = 0;
const NO_MAXIMUM = -1;
const MUTABLE = 1;
/** The binary's address and length, and the address of a source map. */
const SIZE_OF_WRITE_RESULT = 12;

/** A module of compiled units, which works on a VM's memory and calls its core. */
export class WasmModule {
  readonly #binaryen = new Binaryen();
  readonly #api: Api = this.#binaryen.api;
  readonly #module: Pointer;
  readonly #imported = new Set<string>();

  readonly #isRelinkable: boolean;
  /** Those that each unit has named so far. */
  readonly #links: Set<Link>[] = [];

  /** See `Batch`. */
  constructor(isRelinkable: boolean) {
    this.#isRelinkable = isRelinkable;
    const api = this.#api;
    const binaryen = this.#clear();
    const module = (this.#module = api.ModuleCreate());
    const [memory, table] = [binaryen.name(MEMORY), binaryen.name(TABLE)];
    api.ModuleSetFeatures(module, FEATURES);
    // The operands that are left out are zero: it has no segments, and is not shared.
    api.SetMemory(module, 0, NO_MAXIMUM);
    api.AddMemoryImport(module, memory, binaryen.name(CORE_IMPORTS), binaryen.name("memory"));
    api.AddTable(module, table, 0, NO_MAXIMUM, TYPES.funcref, NULL);
    api.AddTableImport(module, table, binaryen.name(TABLE_IMPORTS), table);
    if (isRelinkable) this.#importFunction(LINK_IMPORTS, NEXT_LINK, [], "i32");
  }

  /** An instruction by binaryen's name for it, such as `f64.convert_s.i32`. */
  op(name: string, first = NULL, second = NULL, third = NULL): Expression {
    const api = this.#api;
    switch (name) {
      case "if":
        return api.If(this.#module, first, second, third);
      case "select":
        return api.Select(this.#module, first, second, third);
      case "return":
        return api.Return(this.#module, first);
      case "unreachable":
        return api.Unreachable(this.#module);
    }
    const operator = BINARYEN_OPERATORS[name]!;
    return api[operator[0]](this.#module, operator[1], first, second, third);
  }

  constant(type: Type, value: number | bigint): Expression {
    const api = this.#api;
    const literal = this.#clear().reserve(SIZE_OF_LITERAL);
    if (type === "i32") api.LiteralInt32(literal, Number(value));
    else if (type === "i64") api.LiteralInt64(literal, BigInt(value));
    else if (type === "f32") api.LiteralFloat32(literal, Number(value));
    else if (type === "f64") api.LiteralFloat64(literal, Number(value));
    else throw new Error(`there are no constants of type ${type}`);
    return api.Const(this.#module, literal);
  }

  i32(value: number): Expression {
    return this.constant("i32", value);
  }

  get(index: number, type: Type): Expression {
    return this.#api.LocalGet(this.#module, index, TYPES[type]);
  }

  set(index: number, value: Expression): Expression {
    return this.#api.LocalSet(this.#module, index, value);
  }

  load(width: Width, offset: number, address: Expression): Expression {
    const isSigned = Number(width !== "u8" && width !== "u16");
    const type = TYPES[typeOfWidth(width)];
    const bytes = BYTES_OF[width];
    return this.#api.Load(
      this.#module,
      bytes,
      isSigned,
      offset,
      NATURAL_ALIGNMENT,
      type,
      address,
      NULL,
    );
  }

  store(width: Width, offset: number, address: Expression, value: Expression): Expression {
    const type = TYPES[typeOfWidth(width)];
    const bytes = BYTES_OF[width];
    return this.#api.Store(
      this.#module,
      bytes,
      offset,
      NATURAL_ALIGNMENT,
      address,
      value,
      type,
      NULL,
    );
  }

  /** Picks 32-bit lanes out of two vectors. */
  shuffle(left: Expression, right: Expression, lanes: readonly number[]): Expression {
    const mask = lanes.flatMap((lane) => [0, 1, 2, 3].map((byte) => 4 * lane + byte));
    return this.#api.SIMDShuffle(this.#module, left, right, this.#clear().byteList(mask));
  }

  block(label: string | null, children: Expression[]): Expression {
    if (label === null) return this.#sequence(children, "none");
    // Given its children at once, binaryen would search all that they hold for branches to the label.
    const block = this.#api.Block(this.#module, this.#clear().name(label), NULL, 0, TYPES.none);
    for (const child of children) this.#api.BlockAppendChild(block, child);
    return block;
  }

  loop(label: string, body: Expression): Expression {
    return this.#api.Loop(this.#module, this.#clear().name(label), body);
  }

  branch(label: string, condition: Expression = NULL): Expression {
    return this.#api.Break(this.#module, this.#clear().name(label), condition, NULL);
  }

  link(unit: number, link: Link): Expression {
    (this.#links[unit] ??= new Set()).add(link);
    return this.#api.GlobalGet(this.#module, this.#clear().name(linkName(unit, link)), TYPES.i32);
  }

  /** The heap objects that the unit names. */
  linksOf(unit: number): Link[] {
    return [...(this.#links[unit] ?? [])].filter((link) => link !== UNIT_LINK);
  }

  callCore(callee: CoreFunctionName, operands: Expression[]): Expression {
    const { parameters, result } = CORE_SIGNATURES[callee];
    if (!this.#imported.has(callee)) this.#importFunction(CORE_IMPORTS, callee, parameters, result);
    return this.#call(callee, operands, result);
  }

  callUnit(unit: number, operands: Expression[]): Expression {
    return this.#call(unitName(unit), operands, "i32");
  }

  /** A tail call, so that a unit takes one frame of the host's stack however many parts it has. */
  enterPart(unit: number, part: number, entry: Expression): Expression {
    const binaryen = this.#clear();
    const [name, list] = [binaryen.name(partName(unit, part)), binaryen.wordList([entry])];
    return this.#api.ReturnCall(this.#module, name, list, 1, TYPES.i32);
  }

  /** Every function that is called through the table takes and returns i32s. */
  callIndirect(index: Expression, operands: Expression[]): Expression {
    const binaryen = this.#clear();
    return this.#api.CallIndirect(
      this.#module,
      binaryen.name(TABLE),
      index,
      binaryen.wordList(operands),
      operands.length,
      this.#tuple(operands.map(() => "i32")),
      TYPES.i32,
    );
  }

  /** `body` never reaches its end. */
  addUnit(unit: number, parameterCount: number, locals: readonly Type[], body: Expression[]): void {
    if (this.#isRelinkable) this.#addRelinker(unit);
    else for (const link of this.#links[unit] ?? []) this.#importLink(linkName(unit, link));
    this.#addFunction(unitName(unit), parameterCount, locals, [...body, this.op("unreachable")]);
    this.#export(unitName(unit));
  }

  /** Comes before `addUnit`. */
  addPart(unit: number, part: number, locals: readonly Type[], body: Expression[]): void {
    this.#addFunction(partName(unit, part), 1, locals, [...body, this.op("unreachable")]);
  }

  emitBinary(): Uint8Array<ArrayBuffer> {
    const result = this.#clear().reserve(SIZE_OF_WRITE_RESULT);
    this.#binaryen.preferUsualPaths(() =>
      this.#api.ModuleAllocateAndWrite(result, this.#module, NULL),
    );
    return this.#binaryen.readBytes(result);
  }

  emitText(): string {
    return this.#binaryen.readText(this.#api.ModuleAllocateAndWriteText(this.#module) >>> 0);
  }

  dispose(): void {
    this.#binaryen.release();
  }

  /** For the start of a call that takes names or lists. */
  #clear(): Binaryen {
    this.#binaryen.clearArguments();
    return this.#binaryen;
  }

  #tuple(types: readonly Type[]): number {
    const list = this.#binaryen.wordList(types.map((type) => TYPES[type]));
    return this.#api.TypeCreate(list, types.length);
  }

  #sequence(children: Expression[], type: Type | "none"): Expression {
    const list = this.#clear().wordList(children);
    return this.#api.Block(this.#module, NULL, list, children.length, TYPES[type]);
  }

  #call(callee: string, operands: Expression[], result: Type | "none"): Expression {
    const binaryen = this.#clear();
    const [name, list] = [binaryen.name(callee), binaryen.wordList(operands)];
    return this.#api.Call(this.#module, name, list, operands.length, TYPES[result]);
  }

  #importFunction(
    from: string,
    callee: string,
    parameters: readonly Type[],
    result: Type | "none",
  ): void {
    const binaryen = this.#clear();
    const [name, module] = [binaryen.name(callee), binaryen.name(from)];
    const type = this.#tuple(parameters);
    this.#api.AddFunctionImport(this.#module, name, module, name, type, TYPES[result]);
    this.#imported.add(callee);
  }

  #importLink(text: string): void {
    const binaryen = this.#clear();
    const name = binaryen.name(text);
    this.#api.AddGlobalImport(this.#module, name, binaryen.name(LINK_IMPORTS), name, TYPES.i32);
  }

  #addRelinker(unit: number): void {
    const assignments = [UNIT_LINK, ...this.linksOf(unit)].map((link) => {
      const [zero, value] = [this.i32(0), this.#call(NEXT_LINK, [], "i32")];
      const name = this.#clear().name(linkName(unit, link));
      this.#api.AddGlobal(this.#module, name, TYPES.i32, MUTABLE, zero);
      return this.#api.GlobalSet(this.#module, name, value);
    });
    this.#addFunction(relinkerName(unit), 0, [], [...assignments, this.i32(0)]);
    this.#export(relinkerName(unit));
  }

  #addFunction(
    text: string,
    parameterCount: number,
    locals: readonly Type[],
    body: Expression[],
  ): void {
    const whole = this.#sequence(body, "i32");
    const binaryen = this.#clear();
    const name = binaryen.name(text);
    const parameters = this.#tuple(Array<Type>(parameterCount).fill("i32"));
    const types = binaryen.wordList(locals.map((type) => TYPES[type]));
    this.#api.AddFunction(this.#module, name, parameters, TYPES.i32, types, locals.length, whole);
  }

  #export(text: string): void {
    const name = this.#clear().name(text);
    this.#api.AddFunctionExport(this.#module, name, name);
  }
}

function partName(unit: number, part: number): string {
  return `${unitName(unit)}.part${part}`;
}
