// Between Luau's values and the data of the libraries for YAML and TOML, by the rules that JSON has in the core.

import { LuauRecord, LuauTable, Vector } from "../../index.ts";
import { isUtf8 } from "./arguments.ts";
import type { Context } from "./context.ts";
import { entriesOf } from "./tables.ts";

const MAX_DEPTH = 256;

/** A table with an element is an array, and any other a `Map` in order of its keys. Nil is null. */
export function documentOf(context: Context, root: unknown): unknown {
  const around: (LuauTable | LuauRecord)[] = [];
  const isAround = (value: unknown): boolean =>
    typeof value === "object" && around.some((outer) => outer.equals(value));

  function convert(value: unknown, path: string): unknown {
    const refuse = (what: string): never => {
      throw new TypeError(`cannot encode ${what}${around.length > 0 ? ` (at ${path})` : ""}`);
    };
    if (typeof value === "string" && !isUtf8(value)) refuse("a string that is not UTF-8");
    if (typeof value !== "object" && typeof value !== "function") return value ?? null;
    if (value instanceof Vector) return [value.x, value.y, value.z];
    if (!(value instanceof LuauTable || value instanceof LuauRecord)) {
      return refuse(`a ${context.typeOf(value)}`);
    }
    if (around.length === MAX_DEPTH)
      throw new TypeError("cannot encode tables that are nested so deeply");

    around.push(value);
    const entries = entriesOf(value);
    const [byKey, length] = [new Map(entries), value instanceof LuauTable ? value.length : 0];
    const kept = (length > 0 ? Array.from({ length }, (_, index) => index + 1) : [...byKey.keys()])
      .filter((key) => !isAround(byKey.get(key)))
      .map((key): [unknown, unknown] => [
        convert(key, path),
        convert(byKey.get(key), typeof key === "string" ? `${path}.${key}` : `${path}[${key}]`),
      ]);
    around.pop();
    return length > 0 ? kept.map(([, element]) => element) : new Map(kept);
  }
  return convert(root, "value");
}

/** Takes a byte-order mark off, reads UTF-16 that has one, and takes a lone CR for the end of a line. */
export function textOfDocument(bytes: Uint8Array): string {
  const mark = (bytes[0]! << 8) | bytes[1]!;
  const encoding = mark === 0xfffe ? "utf-16le" : mark === 0xfeff ? "utf-16be" : "utf-8";
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes).replace(/\r(?!\n)/g, "\n");
  } catch {
    throw new Error(`the text is not ${encoding.toUpperCase()}`);
  }
}
