import { Annotation } from "../classes/annotations.ts";
import { anchorOf, LuauBuffer, LuauTable, LuauThread } from "../values/handles.ts";
import { Vector } from "../values/plain-values.ts";
import { fieldName, INDENT } from "./syntax.ts";

const ANY = "any";
const ANY_FUNCTION = "(...any) -> ...any";
const MAX_DEPTH = 6;
/** A table with more names is taken for a map. */
const MAX_FIELDS = 200;
const MAX_UNION = 4;
/** For one global or module. Past this, its tables are `any`. */
const MAX_ENTRIES = 50_000;

/** Says what type each value of a VM has now, unless the host has given it one. */
export class ValueTypes {
  /** The host's types that no value has had yet, by path. */
  readonly unused: Map<string, string>;
  readonly #classNameOf: (instance: object) => string | undefined;
  /** The tables that are being described, outermost first. */
  readonly #open: LuauTable[] = [];
  #entriesLeft = 0;

  constructor(given: object, classNameOf: (instance: object) => string | undefined) {
    this.unused = new Map(
      Object.entries(given).map(([path, text]) => [path, new Annotation(path, text).text]),
    );
    this.#classNameOf = classNameOf;
  }

  /** It disposes of the value, if that is a handle. Elements and keys have no path. */
  of(value: unknown, path: string | undefined): string {
    if (this.#open.length === 0) this.#entriesLeft = MAX_ENTRIES;
    const type = this.unused.get(path!) ?? this.#infer(value, path);
    this.unused.delete(path!);
    // A function of another VM is the host's own handle, which it has passed in.
    if (typeof value !== "function") anchorOf(value)?.release();
    return type;
  }

  #infer(value: unknown, path: string | undefined): string {
    if (typeof value === "function") return ANY_FUNCTION;
    if (typeof value === "bigint") return "integer";
    if (typeof value !== "object" || value === null) return typeof value;
    if (value instanceof LuauTable) return this.#ofTable(value, path);
    if (value instanceof LuauBuffer) return "buffer";
    if (value instanceof LuauThread) return "thread";
    return this.#classNameOf(value) ?? (value instanceof Vector ? "vector" : ANY);
  }

  #ofTable(table: LuauTable, path: string | undefined): string {
    const { metatable } = table;
    metatable?.dispose();
    const open = this.#open;
    if (metatable || open.length === MAX_DEPTH || open.some((outer) => outer.equals(table)))
      return ANY;
    open.push(table);
    try {
      return this.#ofEntries(table, path);
    } finally {
      open.pop();
    }
  }

  #ofEntries(table: LuauTable, path: string | undefined): string {
    const fields = new Map<string, string>();
    const [keys, values] = [new Set<string>(), new Set<string>()];
    for (const [key, value] of table) {
      if (this.#entriesLeft-- <= 0) return ANY;
      const name = typeof key === "string" ? fieldName(key) : undefined;
      if (name) {
        fields.set(name, this.of(value, path && `${path}.${key}`));
      } else {
        keys.add(this.of(key, undefined));
        values.add(this.of(value, undefined));
      }
    }
    if (fields.size > MAX_FIELDS) {
      keys.add("string");
      for (const type of fields.values()) values.add(type);
      fields.clear();
    }
    if (fields.size === 0 && keys.size === 0) return "{ [any]: any }";
    if (fields.size === 0 && unionOf(keys) === "number") return `{ ${unionOf(values)} }`;
    const indexer = keys.size > 0 ? [`[${unionOf(keys)}]: ${unionOf(values)}`] : [];
    return tableType([
      ...Array.from(fields, ([name, type]) => `${name}: ${type}`).sort(),
      ...indexer,
    ]);
  }
}

export function tableType(entries: readonly string[]): string {
  const lines = entries.map((entry) => `${INDENT}${entry.replaceAll("\n", `\n${INDENT}`)},\n`);
  return `{\n${lines.join("")}}`;
}

function unionOf(types: ReadonlySet<string>): string {
  if (types.size > MAX_UNION || types.has(ANY)) return ANY;
  const needsBrackets = (type: string): boolean => types.size > 1 && type.startsWith("(");
  return Array.from(types, (type) => (needsBrackets(type) ? `(${type})` : type))
    .sort()
    .join(" | ");
}
