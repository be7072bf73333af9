import type { Constant, TemplateField } from "../../decoder/index.ts";
import type { Value } from "../analysis/value.ts";
import { MAX_CONSTANTS } from "../limits.ts";
import type { StringTable } from "./string-table.ts";

/** A `Map` takes the two zeros for one key. */
const NEGATIVE_ZERO = Symbol();

/** The constants of one function, each stored once. Every method returns an index. */
export class ConstantPool {
  readonly constants: Constant[] = [];
  private readonly strings: StringTable;
  private readonly overflow: () => Error;
  private readonly primitives = new Map<unknown, number>();
  /** Keyed by a description of the contents. */
  private readonly composites = new Map<string, number>();

  constructor(strings: StringTable, overflow: () => Error) {
    this.strings = strings;
    this.overflow = overflow;
  }

  value(value: Value): number {
    if (typeof value === "object" && value !== null) {
      const components = [value.x, value.y, value.z].map((n) => (Object.is(n, -0) ? "-0" : n));
      return this.composite(`vector ${components}`, { kind: "vector", ...value });
    }
    const key = Object.is(value, -0) ? NEGATIVE_ZERO : value;
    return this.primitives.get(key) ?? this.add(this.primitives, key, this.toConstant(value));
  }

  import(path: readonly number[]): number {
    return this.composite(`import ${path}`, { kind: "import", path });
  }

  template(fields: readonly TemplateField[]): number {
    const contents = fields.map(({ key, value }) => `${key}=${value}`);
    return this.composite(`table ${contents}`, { kind: "table", fields });
  }

  closure(proto: number): number {
    return this.composite(`closure ${proto}`, { kind: "closure", proto });
  }

  record(typeName: string, isPositional: boolean, fieldNames: readonly string[]): number {
    const name = this.strings.intern(typeName);
    const fields = fieldNames.map((field) => this.strings.intern(field));
    const record: Constant = { kind: "record", name, isPositional, fields };
    return this.composite(`record ${name} ${isPositional} ${fields}`, record);
  }

  private toConstant(value: null | boolean | number | bigint | string): Constant {
    switch (typeof value) {
      case "string":
        return { kind: "string", string: this.strings.intern(value) };
      case "number":
        return { kind: "number", value };
      case "bigint":
        return { kind: "integer", value };
      case "boolean":
        return { kind: "boolean", value };
      default:
        return { kind: "nil" };
    }
  }

  private composite(key: string, constant: Constant): number {
    return this.composites.get(key) ?? this.add(this.composites, key, constant);
  }

  private add<Key>(indices: Map<Key, number>, key: Key, constant: Constant): number {
    const index = this.constants.length;
    if (index >= MAX_CONSTANTS) throw this.overflow();
    this.constants.push(constant);
    indices.set(key, index);
    return index;
  }
}
