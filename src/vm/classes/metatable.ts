// Instances of a declared class are userdata. Scripts see the declaration and nothing else: no name
// that a script supplies is ever looked up on a JavaScript object.

import type { Address } from "../../bridge/core.ts";
import { HostMembers, Tag } from "../../abi/tags.ts";
import { calling } from "../calls/callbacks.ts";
import type { Machine } from "../machine.ts";
import type { Dynamic, Method } from "../types.ts";
import { internText } from "../values/strings.ts";
import { BINARY_OPERATORS, type Definition } from "./definition.ts";
import { stepThrough } from "./iteration.ts";
import { getter, method, plainMethod, setter } from "./members.ts";
import type { ClassHost, Member, Owner } from "./members.ts";

type Members = ReadonlyMap<unknown, Member>;

export function newMetatable(machine: Machine<ClassHost>, definition: Definition): Address {
  const { core, heap, stack } = machine;
  const metatable = core.newTable(HostMembers.Setters, 0) >>> 0;
  const owner = { definition, metatable };
  const methods = new Map<string, Member>();
  const getters = new Map<string, Member>();
  const setters = new Map<string, Member>();
  const metamethods = new Map<string, Member>();
  for (const [key, member] of definition.methods) methods.set(key, method(owner, key, member));
  for (const [key, member] of definition.properties) {
    if (!methods.has(key)) getters.set(key, getter(owner, key, member));
    if (member.isWritable) setters.set(key, setter(owner, key, member));
  }
  for (const [key, operator] of definition.operators) {
    metamethods.set(`__${key}`, metamethodFor(owner, key, operator));
  }

  const fill = (table: Address, members: ReadonlyMap<string, Member>): void => {
    for (const [key, body] of members) {
      machine.setField(table, key, Tag.Function, machine.newHostFunction(key, body));
    }
  };
  const addTable = (index: HostMembers, members: ReadonlyMap<string, Member>): Address => {
    const table = core.newTable(0, 0) >>> 0;
    fill(table, members);
    stack.push(Tag.Table, table);
    core.rawSetElement(metatable, index, stack.pop());
    return table;
  };
  const methodTable = addTable(HostMembers.Methods, methods);
  addTable(HostMembers.Getters, getters);
  addTable(HostMembers.Setters, setters);

  metamethods.set("__index", reading(methodTable, getters, metamethods.get("__index")));
  metamethods.set("__newindex", assigning(definition, setters, metamethods.get("__newindex")));
  fill(metatable, metamethods);
  machine.setField(metatable, "__type", Tag.String, internText(heap, definition.name));
  machine.setField(metatable, "__metatable", Tag.String, heap.intern("The metatable is locked"));
  return metatable;
}

function metamethodFor(owner: Owner, key: string, operator: Method<Dynamic>): Member {
  if (BINARY_OPERATORS.includes(key)) return calling(operator);
  // Luau passes the operand of these twice, or with a nil.
  if (key === "unm" || key === "len") return plainMethod(owner, key, (self) => operator(self));
  if (key !== "iter") return plainMethod(owner, key, operator);
  return plainMethod(owner, key, (self) => stepThrough(owner.definition.name, operator(self)));
}

function reading(methods: Address, getters: Members, otherwise: Member | undefined): Member {
  return (machine, base, count) => {
    const { core, heap, stack } = machine;
    const key = nameAt(machine);
    const member = getters.get(key);
    if (member) return member(machine, base, count);
    if (key !== undefined) {
      const found = core.findField(methods, heap.objectOf(stack.at(2))) >>> 0;
      if (heap.tagOf(found) !== Tag.Nil) return stack.pushCopy(found);
    }
    return otherwise ? otherwise(machine, base, count) : stack.push(Tag.Nil);
  };
}

function assigning(
  definition: Definition,
  setters: Members,
  otherwise: Member | undefined,
): Member {
  const { name, methods, properties } = definition;
  return (machine, base, count) => {
    const key = nameAt(machine);
    const isProperty = properties.has(key!);
    const member = isProperty ? setters.get(key) : methods.has(key!) ? undefined : otherwise;
    if (member) return member(machine, base, count);
    return machine.stack.failAtCaller(
      isProperty
        ? `property '${key}' of ${name} is read-only`
        : `${name} has no property '${key ?? "?"}'`,
    );
  };
}

/** The key that a metamethod has been called with, if it is a string. */
function nameAt({ heap, stack, host }: Machine<ClassHost>): string | undefined {
  const key = stack.at(2);
  if (heap.tagOf(key) !== Tag.String) return undefined;
  return host.callbacks.boundary.reader.read(key) as string;
}
