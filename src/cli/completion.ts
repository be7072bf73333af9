import { LuauTable } from "../index.ts";

/** A name being typed, and the tables that lead to it: `a.b:c`. */
const PARTIAL_NAME = /((?:\w+[.:])*)(\w*)$/;
/** As far as Luau follows `__index` tables, which may form a cycle. */
const MAX_PARENTS = 100;

/** The ways to finish the name that ends `line`, and the part of it that they replace. */
export function complete(globals: LuauTable, line: string): [string[], string] {
  const [, path = "", start = ""] = PARTIAL_NAME.exec(line)!;
  let fields = fieldsOf(globals);
  for (const name of path.split(/[.:]/).slice(0, -1)) fields = fieldsOf(fields.get(name));
  const candidates = [...fields]
    .filter(([name]) => name.startsWith(start) && /^\w+$/.test(name))
    .filter(([, value]) => typeof value === "function" || !path.endsWith(":"))
    .map(([name, value]) => (typeof value === "function" ? `${name}(` : name));
  return [candidates.sort(), start];
}

/** Includes what the table inherits through `__index` tables. No Luau code runs. */
function fieldsOf(table: unknown): Map<string, unknown> {
  const fields = new Map<string, unknown>();
  for (let link = 0; link < MAX_PARENTS && table instanceof LuauTable; link++) {
    for (const [key, value] of table) {
      if (typeof key === "string" && !fields.has(key)) fields.set(key, value);
    }
    table = new Map(table.metatable).get("__index");
  }
  return fields;
}
