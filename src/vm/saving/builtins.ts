// The names of what every VM has of its own: the libraries and their functions, and the members of its classes.

import { HostMembers, Tag } from "../../abi/tags.ts";
import type { Address } from "../../bridge/core.ts";
import { ADDRESS_OF, Layout, SIZE_OF } from "../../generated/layout.ts";
import { idOf, type BuiltIn } from "../libraries.ts";
import type { Machine } from "../machine.ts";
import type { Parts } from "./parts.ts";

export type Names = Map<string, Address>;

/** Those of the libraries' functions that the runtime adds to the core's. */
const OF_THE_RUNTIME = ["loadstring", "require"];
/** These return a function that has no state, and is their upvalue. */
const ITERATOR_FACTORIES = ["pairs", "ipairs", "utf8.codes"];

/** The core begins with these, so they have the same addresses in every VM. */
let ofTheCore: Names | undefined;

/** Adds the functions in a table. */
function addMembers(machine: Machine, names: Names, prefix: string, table: Address): void {
  const { heap } = machine;
  machine.forEachEntry(table, (key, value) => {
    if (heap.tagOf(value) === Tag.Function && heap.tagOf(key) === Tag.String)
      names.set(prefix + heap.stringText(heap.objectOf(key)), heap.objectOf(value));
  });
}

export function coreNames({ machine, libraries }: Parts): Names {
  if (ofTheCore) return ofTheCore;
  const { heap } = machine;
  const names: Names = new Map();
  const tables: Names = new Map([
    ["string metatable", heap.pointerAt(ADDRESS_OF.TYPE_METATABLES, Tag.String)],
    ["vector metatable", heap.pointerAt(ADDRESS_OF.TYPE_METATABLES, Tag.Vector)],
  ]);
  machine.forEachEntry(machine.libraries, (key, value) => {
    const name = heap.stringText(heap.objectOf(key));
    const tag = heap.tagOf(value);
    if (libraries.isBuiltIn(name) || OF_THE_RUNTIME.includes(name) || tag === Tag.String) return;
    const isLibrary = tag === Tag.Table && heap.objectOf(value) !== machine.libraries;
    (isLibrary ? tables : names).set(name, heap.objectOf(value));
  });
  for (const [name, table] of tables)
    addMembers(machine, names.set(name, table), `${name}.`, table);
  for (const name of ITERATOR_FACTORIES)
    names.set(`${name} iterator`, heap.objectOf(names.get(name)! + SIZE_OF.Closure));
  return (ofTheCore = names);
}

/** The other builtins, as far as the VM has opened their libraries. */
export function runtimeNames({ machine, libraries }: Parts): Names {
  const { heap } = machine;
  const names: Names = new Map();
  for (const name of OF_THE_RUNTIME)
    names.set(name, heap.objectOf(machine.field(machine.libraries, name)));
  for (const builtIn of libraries.builtIns) {
    const [id, object] = [idOf(builtIn), libraries.ifOpen(builtIn)];
    if (!object) continue;
    names.set(id, object);
    if (heap.get(Layout.HeapObject.kind, object) === Tag.Table)
      addMembers(machine, names, `${id}.`, object);
    if (!builtIn.values) continue;
    // No script can get at these tables, and the library relies on that.
    const metatable = metatableOfValues(machine, builtIn);
    addMembers(machine, names, `${id}:`, metatable);
    addMembers(machine, names, `${id}:`, heap.objectOf(machine.field(metatable, "methods")));
  }
  return names;
}

/** Zero unless the library is open, and has values of its own. */
export function metatableOfValues(machine: Machine, { values }: BuiltIn): Address {
  return values ? machine.heap.objectOf(machine.field(machine.registry, values.key)) : 0;
}

/** Such as `Player:hit`, `Player get health` and `Player __add`. */
export function memberNames({ machine, classes }: Parts): Names {
  const { heap } = machine;
  const names: Names = new Map();
  for (const { definition, metatable } of classes.owners) {
    const { name } = definition;
    const tableOf = (members: HostMembers): Address =>
      heap.objectOf(heap.get(Layout.Table.array, metatable) + (members - 1) * SIZE_OF.Value);
    addMembers(machine, names, `${name} `, metatable);
    addMembers(machine, names, `${name}:`, tableOf(HostMembers.Methods));
    addMembers(machine, names, `${name} get `, tableOf(HostMembers.Getters));
    addMembers(machine, names, `${name} set `, tableOf(HostMembers.Setters));
  }
  return names;
}
