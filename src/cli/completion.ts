import type { Address } from "../bridge/core.ts";
import { Layout } from "../generated/layout.ts";
import { MAX_METAMETHOD_CHAIN } from "../abi/limits.ts";
import { Tag } from "../abi/tags.ts";
import type { Machine } from "../vm/machine.ts";

/** A name being typed, and the tables that lead to it: `a.b:c`. */
const PARTIAL_NAME = /((?:\w+[.:])*)(\w*)$/;

/** The ways to finish the name that ends `line`, and the part of it that they replace. */
export function complete(machine: Machine, globals: Address, line: string): [string[], string] {
  const [, path = "", start = ""] = PARTIAL_NAME.exec(line)!;
  let fields = fieldsOf(machine, globals);
  for (const name of path.split(/[.:]/).slice(0, -1)) {
    const field = fields.get(name);
    fields = field?.tag === Tag.Table ? fieldsOf(machine, field.object) : new Map();
  }
  const candidates = [...fields]
    .filter(([name]) => name.startsWith(start) && /^\w+$/.test(name))
    .filter(([, { tag }]) => tag === Tag.Function || !path.endsWith(":"))
    .map(([name, { tag }]) => (tag === Tag.Function ? `${name}(` : name));
  return [candidates.sort(), start];
}

/** Includes what the table inherits through `__index` tables. No Luau code runs. */
function fieldsOf(machine: Machine, table: Address): Map<string, { tag: Tag; object: Address }> {
  const { heap } = machine;
  const fields = new Map<string, { tag: Tag; object: Address }>();
  for (let link = 0; link < MAX_METAMETHOD_CHAIN; link++) {
    machine.forEachEntry(table, (key, value) => {
      if (heap.tagOf(key) !== Tag.String) return;
      const name = heap.stringText(heap.objectOf(key));
      if (!fields.has(name))
        fields.set(name, { tag: heap.tagOf(value), object: heap.objectOf(value) });
    });
    const metatable = heap.get(Layout.Table.metatable, table);
    const parent = metatable && machine.field(metatable, "__index");
    if (!parent || heap.tagOf(parent) !== Tag.Table) break;
    table = heap.objectOf(parent);
  }
  return fields;
}
