import { LuauBuffer, LuauTable, stringToBytes } from "../../index.ts";
import type { Context } from "./context.ts";
import { describeFailure } from "./system-errors.ts";

/** What stands in a string for a byte that is not UTF-8. */
const STRAY_BYTE = /[\udc80-\udcff]/u;

type Body = (...args: Argument[]) => unknown;

/** Host functions that give each body as many `Argument`s as it declares. */
export function functionsOf(context: Context, bodies: Record<string, Body>): object {
  const entries = Object.entries(bodies).map(([name, body]) => {
    const call = (...values: unknown[]): unknown => {
      const args = Array.from(
        { length: body.length },
        (_, index) => new Argument(context, values[index], `argument #${index + 1} to '${name}'`),
      );
      try {
        return body(...args);
      } catch (error) {
        throw describeFailure(error, values[0]);
      }
    };
    return [name, Object.defineProperty(call, "name", { value: name })];
  });
  return Object.fromEntries(entries);
}

export function isUtf8(text: string): boolean {
  return !STRAY_BYTE.test(text);
}

/** A value from a script, or a field of one. Each way to read it throws if it is of another type. */
export class Argument {
  readonly value: unknown;
  readonly #context: Context;
  readonly #place: string;

  constructor(context: Context, value: unknown, place: string) {
    this.value = value;
    this.#context = context;
    this.#place = place;
  }

  /** For `?.`: undefined if it is nil. */
  get given(): Argument | undefined {
    return this.value === undefined ? undefined : this;
  }

  /** Any bytes, in the form that `bytesToString` gives them. */
  string(): string {
    const { value } = this;
    if (typeof value === "number") return this.#context.libraries.get("tostring")(value);
    return typeof value === "string" ? value : this.mismatch("string");
  }

  /** For the system, to which Node can pass nothing else. */
  text(): string {
    const text = this.string();
    return isUtf8(text) && !text.includes("\0") ? text : this.refuse("UTF-8 without NUL expected");
  }

  bytes(): Uint8Array {
    const { value } = this;
    if (ArrayBuffer.isView(value)) return value as Uint8Array;
    if (value instanceof LuauBuffer) return value.bytes.slice();
    if (typeof value !== "string" && typeof value !== "number") this.mismatch("string or buffer");
    return stringToBytes(this.string());
  }

  integer(least = -Infinity, most = Infinity): number {
    const { value } = this;
    if (typeof value !== "number") this.mismatch("number");
    return value >= least && value <= most ? Math.trunc(value) : this.refuse("out of range");
  }

  /** Case, and space around it, do not matter. */
  choice<Name extends string>(names: readonly Name[]): Name {
    const word = this.string().trim().toLowerCase();
    return (
      names.find((name) => name === word) ??
      this.refuse(`'${word}' is not one of ${names.join(", ")}`)
    );
  }

  field(name: string): Argument {
    const value = this.given && this.#table().get(name);
    return new Argument(this.#context, value, `'${name}' in ${this.#place}`);
  }

  entries(): [key: Argument, value: Argument][] {
    const within = (value: unknown): Argument =>
      new Argument(this.#context, value, `entry in ${this.#place}`);
    return Array.from(this.given ? this.#table() : [], ([key, value]) => [
      within(key),
      within(value),
    ]);
  }

  mismatch(expected: string): never {
    return this.refuse(`${expected} expected, got ${this.#context.typeOf(this.value)}`);
  }

  refuse(reason: string): never {
    throw new TypeError(`invalid ${this.#place} (${reason})`);
  }

  #table(): LuauTable {
    return this.value instanceof LuauTable ? this.value : this.mismatch("table");
  }
}
