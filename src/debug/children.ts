// What a value expands to. None of the script's code runs for that, and none of the host's.

import { HostOperation, Tag, TRAVERSAL_END } from "../abi/tags.ts";
import type { Address } from "../bridge/core.ts";
import { Layout, SIZE_OF } from "../generated/layout.ts";
import type { Debuggee } from "./debuggee.ts";
import { Refusal } from "./fields.ts";
import { upvaluesOf, type Variable } from "./scopes.ts";
import {
  componentsOf,
  entryFrom,
  fieldsOf,
  numberOf,
  numberValue,
  objectValue,
  placeValue,
  readValue,
  showKey,
  type Value,
} from "./values.ts";

export interface Child extends Variable {
  /** To read it runs the host's code, so that waits until the client asks. */
  readonly isLazy?: boolean;
}

/** A list whose items are made only when they are asked for. */
export interface List {
  readonly length: number;
  at(index: number): Child | undefined;
}

export interface Children {
  readonly indexed: List;
  readonly named: List;
}

const COMPONENTS = ["x", "y", "z"];
const MAX_BYTE = 0xff;
/** A table with more keys than this shows them in the order of `pairs`. */
const MAX_SORTED_KEYS = 1000;

export function named(children: List): Children {
  return { indexed: [], named: children };
}

export function joined(first: List, second: List): List {
  return {
    length: first.length + second.length,
    at: (index) => (index < first.length ? first.at(index) : second.at(index - first.length)),
  };
}

export function fixed(name: string, read: () => Value): Child {
  const write = (): never => {
    throw new Refusal(`${name} cannot be changed`);
  };
  return { name, read, write, isConstant: true };
}

export function childrenOf(debuggee: Debuggee, value: Value): Children {
  const { heap } = debuggee.machine;
  const { object } = value;
  const metatable = (name: string, field: typeof Layout.Table.metatable): Child[] => {
    const table = heap.get(field, object);
    return table === 0 ? [] : [fixed(name, () => objectValue(heap, Tag.Table, table))];
  };
  switch (value.tag) {
    case Tag.Table: {
      const { indexed, named: keyed } = entriesOf(debuggee, object);
      return { indexed, named: joined(keyed, metatable("(metatable)", Layout.Table.metatable)) };
    }
    case Tag.Record: {
      const fields = fieldsOf(heap, object).map((field) =>
        member(debuggee, value, field.key, field.value),
      );
      return named([...fields, ...metatable("(shape)", Layout.Table.metatable)]);
    }
    case Tag.Vector:
      return named(
        componentsOf(value).map((x, axis) => fixed(COMPONENTS[axis]!, () => numberValue(heap, x))),
      );
    case Tag.Buffer:
      return { indexed: bytesOf(debuggee, object), named: [] };
    case Tag.Function:
      return named(upvaluesOf(debuggee, debuggee.machine.core.targetOf(object) >>> 0));
    case Tag.Userdata:
      return named(propertiesOf(debuggee, value));
    default:
      return named([]);
  }
}

/** A frame's own, and then those of each table that they read through to. The libraries come as one. */
export function globalsOf(debuggee: Debuggee, globals: Address): Children {
  const { machine } = debuggee;
  const { heap, libraries } = machine;
  const byName = new Map<string, Child>();
  const tables = new Set([globals]);
  for (const table of tables) {
    if (table === libraries) continue;
    const { indexed, named: keyed } = entriesOf(debuggee, table);
    const all = joined(indexed, keyed);
    for (let index = 0; index < all.length; index++) {
      const child = all.at(index)!;
      if (!byName.has(child.name)) byName.set(child.name, child);
    }
    const metatable = heap.get(Layout.Table.metatable, table);
    const parent = metatable && machine.field(metatable, "__index");
    if (parent && heap.tagOf(parent) === Tag.Table) tables.add(heap.objectOf(parent));
  }
  const rest = fixed("(libraries)", () => objectValue(heap, Tag.Table, libraries));
  return named([...byName.values(), ...(tables.has(libraries) ? [rest] : [])]);
}

/** The elements from 1 up to the first nil, and the rest. */
function entriesOf(debuggee: Debuggee, table: Address): Children {
  const { machine } = debuggee;
  const { core, heap, stack } = machine;
  const owner = objectValue(heap, Tag.Table, table);
  let length = 0;
  while (heap.tagOf(core.findNumber(table, length + 1)) !== Tag.Nil) length++;
  const element = (index: number): Child => {
    const value = readValue(heap, core.findNumber(table, index + 1) >>> 0);
    return member(debuggee, owner, numberValue(heap, index + 1), value);
  };

  const positions: number[] = [];
  stack.push(Tag.Nil);
  stack.push(Tag.Nil);
  const pair = stack.top - 2 * SIZE_OF.Value;
  let position = Math.min(length, heap.get(Layout.Table.arraySize, table));
  for (
    let next;
    (next = core.nextEntry(table, position, pair)) !== TRAVERSAL_END;
    position = next
  ) {
    const key = heap.tagOf(pair) === Tag.Number ? heap.numberOf(pair) : 0;
    if (!(Number.isInteger(key) && key >= 1 && key <= length)) positions.push(position);
  }
  stack.truncate(stack.size - 2);
  // Two keys that are objects may look alike, but a client tells children apart by their names.
  const entry = (index: number): Child => {
    const { key, value } = entryFrom(machine, table, positions[index]!)!;
    const child = member(debuggee, owner, key, value);
    return key.tag > Tag.String ? { ...child, name: `${child.name} #${index + 1}` } : child;
  };
  let sorted: Child[] | undefined;
  const inOrder = (index: number): Child =>
    (sorted ??= positions.map((_, each) => entry(each)).sort((a, b) => (a.name < b.name ? -1 : 1)))[
      index
    ]!;
  return {
    indexed: { length, at: element },
    named: { length: positions.length, at: positions.length > MAX_SORTED_KEYS ? entry : inOrder },
  };
}

/** To assign to a field that is there runs no metamethod. */
function member(debuggee: Debuggee, owner: Value, key: Value, value: Value): Child {
  const { heap } = debuggee.machine;
  const { environments } = debuggee.runtime;
  return {
    name: showKey(debuggee.machine, key),
    read: () => value,
    write(replacement) {
      if (owner.tag === Tag.Table) environments.noteAssignment(owner.object, placeValue(heap, key));
      debuggee.perform(HostOperation.Set, [owner, key, replacement]);
    },
  };
}

function bytesOf({ machine: { heap } }: Debuggee, buffer: Address): List {
  const at = (offset: number): Child => ({
    name: `[${offset}]`,
    read: () => numberValue(heap, heap.bufferBytes(buffer)[offset]!),
    write(value) {
      const byte = value.tag === Tag.Number ? numberOf(value) : NaN;
      if ((byte & MAX_BYTE) !== byte)
        throw new Refusal(`a byte is a whole number from 0 to ${MAX_BYTE}`);
      heap.bufferBytes(buffer)[offset] = byte;
    },
  });
  return { length: heap.get(Layout.Buffer.length, buffer), at };
}

/** Just what scripts can see of an instance of the host's. */
function propertiesOf(debuggee: Debuggee, owner: Value): Child[] {
  const { heap, hostObjects, stack } = debuggee.machine;
  const { runtime } = debuggee;
  const instance = hostObjects.get(heap.get(Layout.Userdata.hostId, owner.object));
  const properties = instance ? runtime.definitionFor(instance)?.properties : undefined;
  return Array.from(properties ?? [], ([name, { accessor, isWritable }]) => {
    const key = (): Value => objectValue(heap, Tag.String, heap.intern(name));
    const descriptor = descriptorOf(instance as object, name);
    const isLazy = Boolean(accessor ?? descriptor?.get);
    return {
      name,
      isLazy,
      isConstant: !isWritable,
      read() {
        if (isLazy) return debuggee.perform(HostOperation.Get, [owner, key()])[0]!;
        runtime.calls.writer.push(descriptor?.value, name);
        return readValue(heap, stack.pop());
      },
      write: (value) => void debuggee.perform(HostOperation.Set, [owner, key(), value]),
    };
  });
}

function descriptorOf(object: object | null, name: string): PropertyDescriptor | undefined {
  if (!object) return undefined;
  return (
    Object.getOwnPropertyDescriptor(object, name) ??
    descriptorOf(Object.getPrototypeOf(object), name)
  );
}
