// What a class's `save` gives, and its `load` takes: JavaScript's own values, and references.

import { isBytes } from "../../decoder/index.ts";
import { pathOf, type Part } from "../values/paths.ts";
import { Vector } from "../values/plain-values.ts";
import type { SaveReader, SaveWriter } from "./format.ts";

/** The byte that begins a value. */
enum Datum {
  Undefined = 0,
  Null = 1,
  False = 2,
  True = 3,
  Number = 4,
  String = 5,
  BigInt = 6,
  Bytes = 7,
  Vector = 8,
  Array = 9,
  Object = 10,
  Map = 11,
  Set = 12,
  Reference = 13,
}

/** These go by recursion, and a cycle has no end. */
const MAX_DEPTH = 200;
const CONSTANTS = [undefined, null, false, true];

/** A `TypeError` for what cannot be written. */
export class DataWriter {
  readonly #output: SaveWriter;
  /** Writes what stands for a handle, an instance or a function, and says whether there is anything. */
  readonly #refer: (value: object) => (() => void) | undefined;

  constructor(output: SaveWriter, refer: (value: object) => (() => void) | undefined) {
    this.#output = output;
    this.#refer = refer;
  }

  write(value: unknown, part: Part, depth = 0): void {
    const output = this.#output;
    const constant = CONSTANTS.indexOf(value as undefined);
    if (constant >= 0) return output.byte(constant);
    if (typeof value === "number") return (output.byte(Datum.Number), output.float64(value));
    if (typeof value === "string") return (output.byte(Datum.String), output.text(value));
    if (typeof value === "bigint") return (output.byte(Datum.BigInt), output.text(String(value)));
    if (typeof value === "symbol") throw new TypeError(`${pathOf(part)} is a symbol`);
    if (depth === MAX_DEPTH)
      throw new TypeError(`${pathOf(part)} is in a cycle, or over ${MAX_DEPTH} levels deep`);
    this.#writeObject(value as object, part, depth + 1);
  }

  #writeObject(value: object, parent: Part, depth: number): void {
    const output = this.#output;
    const writeReference = this.#refer(value);
    if (writeReference) return (output.byte(Datum.Reference), writeReference());
    if (isBytes(value)) return (output.byte(Datum.Bytes), output.block(value));
    if (value instanceof Vector) {
      output.byte(Datum.Vector);
      return [value.x, value.y, value.z].forEach((component) => output.float64(component));
    }
    const kind = kindOf(value);
    if (kind === undefined) {
      const name = Object.getPrototypeOf(value).constructor?.name || "an unnamed class";
      const what =
        typeof value === "function" ? "a function that has no name" : `an instance of ${name}`;
      throw new TypeError(`${pathOf(parent)} is ${what}`);
    }
    const hasKeys = kind === Datum.Object || kind === Datum.Map;
    const entries: [unknown, unknown][] =
      kind === Datum.Object
        ? Object.entries(value)
        : [...(value as Map<unknown, unknown>).entries()];
    output.byte(kind);
    output.list(entries, ([key, item]) => {
      if (hasKeys) this.write(key, parent, depth);
      this.write(item, { parent, key }, depth);
    });
  }
}

function kindOf(value: object): Datum | undefined {
  if (Array.isArray(value)) return Datum.Array;
  const tag: unknown = Reflect.get(value, Symbol.toStringTag);
  if (tag === "Map" || tag === "Set") return tag === "Map" ? Datum.Map : Datum.Set;
  const prototype = Object.getPrototypeOf(value);
  return prototype === null || Object.getPrototypeOf(prototype) === null ? Datum.Object : undefined;
}

export function readData(input: SaveReader, readReference: () => unknown, depth = 0): unknown {
  const what = "an instance's data";
  const read = (): unknown => readData(input, readReference, depth + 1);
  const kind = input.byte(what);
  if (depth > MAX_DEPTH) input.fail(`${what} is too deep`);
  switch (kind) {
    case Datum.Number:
      return input.float64(what);
    case Datum.String:
      return input.text(what);
    case Datum.BigInt: {
      const digits = input.text(what);
      return /^-?\d+$/.test(digits) ? BigInt(digits) : input.fail(`${what} has a bad integer`);
    }
    case Datum.Bytes:
      return input.block(what).slice();
    case Datum.Vector:
      return new Vector(input.float64(what), input.float64(what), input.float64(what));
    case Datum.Array:
      return input.list(what, read);
    case Datum.Object:
      return Object.fromEntries(
        input.list(what, () => {
          const key = read();
          return typeof key === "string" ? [key, read()] : input.fail(`${what} has a bad key`);
        }),
      );
    case Datum.Map:
      return new Map(input.list(what, () => [read(), read()] as const));
    case Datum.Set:
      return new Set(input.list(what, read));
    case Datum.Reference:
      return readReference();
    default:
      return kind < CONSTANTS.length ? CONSTANTS[kind] : input.fail(`${what} has an unknown kind`);
  }
}
