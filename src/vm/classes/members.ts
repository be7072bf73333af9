// The host functions behind a class's members. Forks share them, so none may be a closure that can see a
// VM. `debug.info` can give a script any of them, to call with whatever it likes, so each checks its `self`.

import type { Address } from "../../bridge/core.ts";
import { TAG_OFFSET } from "../../bridge/heap.ts";
import { Status, Tag } from "../../abi/tags.ts";
import { Layout, SIZE_OF } from "../../generated/layout.ts";
import { isThenable, type CallbackHost } from "../calls/callbacks.ts";
import type { HostFunction, Machine } from "../machine.ts";
import type { Dynamic, Method } from "../types.ts";
import type { Expectation, Signature } from "./annotations.ts";
import type { Definition, MethodMember, PropertyMember } from "./definition.ts";

export interface ClassHost extends CallbackHost {
  /** Undefined unless the instance goes in as userdata. */
  definitionFor(instance: object): Definition | undefined;
  hasClassNamed(name: string): boolean;
}

export type Member = HostFunction<ClassHost>;
type Vm = Machine<ClassHost>;

/** A class that has its metatable, whose address is the same in every copy of the VM. */
export interface Owner {
  readonly definition: Definition;
  readonly metatable: Address;
}

const VALUE_SIZE = SIZE_OF.Value;
/** What `typeof` puts before the name of a record. */
const RECORD_PREFIX = "$";
const METATABLE = Layout.Userdata.metatable.offset;
const HOST_ID = Layout.Userdata.hostId.offset;

export function getter(owner: Owner, key: string, { accessor }: PropertyMember): Member {
  return (machine, base, count) => {
    const { callbacks } = machine.host;
    try {
      const self = selfOf(machine, base, count, owner, key);
      const value = accessor ? accessor.get(self) : self[key];
      if (isThenable(value)) return callbacks.await(value);
      const { meter, writer } = callbacks.boundary;
      writer.push(value, key);
      return meter.mayGoOn() ? 1 : Status.Failed;
    } catch (thrown) {
      return callbacks.fail(thrown);
    }
  };
}

/** The value is its last argument. */
export function setter(owner: Owner, key: string, { accessor, type }: PropertyMember): Member {
  return (machine, base, count) => {
    const { callbacks } = machine.host;
    try {
      const self = selfOf(machine, base, count, owner, key);
      const slot = base + (count - 1) * VALUE_SIZE;
      if (type && !fits(machine, slot, type)) {
        const subject = `property '${key}' of ${owner.definition.name}`;
        throw new TypeError(`invalid value for ${subject} (${mismatch(machine, slot, type)})`);
      }
      const { meter, reader } = callbacks.boundary;
      if (accessor) accessor.set!(self, reader.read(slot));
      else self[key] = reader.read(slot);
      return meter.mayGoOn() ? 0 : Status.Failed;
    } catch (thrown) {
      return callbacks.fail(thrown);
    }
  };
}

export function method(owner: Owner, key: string, { call, signature }: MethodMember): Member {
  return (machine, base, count) => {
    const { callbacks } = machine.host;
    try {
      const self = selfOf(machine, base, count, owner, key);
      const first = base + VALUE_SIZE;
      const given = signature
        ? checkArguments(machine, key, signature, first, count - 1)
        : count - 1;
      const { reader } = callbacks.boundary;
      // The usual counts are spelled out, which spares them an array.
      let result: unknown;
      if (given === 0) {
        result = call ? call(self) : ownMethod(self, owner, key).call(self);
      } else if (given === 1) {
        const argument = reader.read(first);
        result = call ? call(self, argument) : ownMethod(self, owner, key).call(self, argument);
      } else {
        const args = reader.readList(first, given);
        result = call ? call(self, ...args) : ownMethod(self, owner, key).apply(self, args);
      }
      return callbacks.settle(result);
    } catch (thrown) {
      return callbacks.fail(thrown);
    }
  };
}

/** A method that is a function of the host's, and has no type. */
export function plainMethod(owner: Owner, key: string, call: Method<Dynamic>): Member {
  return method(owner, key, { call, signature: undefined });
}

function ownMethod(self: Dynamic, owner: Owner, key: string): Function {
  const found = self[key];
  if (typeof found === "function") return found;
  throw new TypeError(`${owner.definition.name} declares the method '${key}', but has none`);
}

function selfOf(
  { heap, hostObjects }: Vm,
  base: Address,
  count: number,
  owner: Owner,
  key: string,
): Dynamic {
  const { view } = heap;
  if (count > 0 && view.getInt32(base + TAG_OFFSET, true) === Tag.Userdata) {
    const userdata = view.getUint32(base, true);
    const self = hostObjects.get(view.getInt32(userdata + HOST_ID, true));
    const isOwn = view.getUint32(userdata + METATABLE, true) === owner.metatable;
    if (isOwn || self instanceof owner.definition.type) return self;
  }
  const { name } = owner.definition;
  throw new TypeError(`'${key}' needs a ${name} as its first argument; call it with ':'`);
}

/** Gives how many of the arguments the method gets: none that its type does not have. */
function checkArguments(
  machine: Vm,
  key: string,
  { parameters, rest }: Signature,
  first: Address,
  count: number,
): number {
  const end = rest ? Math.max(count, parameters.length) : parameters.length;
  for (let index = 0; index < end; index++) {
    const type = parameters[index] ?? rest!;
    const slot = first + index * VALUE_SIZE;
    const isMissing = index >= count;
    if (isMissing ? type.tags & (1 << Tag.Nil) : fits(machine, slot, type)) continue;
    // As in Luau's own messages, `self` is the first argument.
    const argument = `argument #${index + 2} to '${key}'`;
    if (isMissing) throw new TypeError(`missing ${argument} (${type.text} expected)`);
    throw new TypeError(`invalid ${argument} (${mismatch(machine, slot, type)})`);
  }
  return Math.min(count, end);
}

function fits(machine: Vm, value: Address, { tags, strings, names }: Expectation): boolean {
  const tag: Tag = machine.heap.view.getInt32(value + TAG_OFFSET, true);
  if (tags & (1 << tag)) return true;
  const { host, heap, hostObjects } = machine;
  if (tag === Tag.String)
    return strings.includes(host.callbacks.boundary.reader.read(value) as string);
  if (tag === Tag.Record) {
    // A script can give a record any name, but must not pass one off as an instance of a class.
    const name = typeNameOf(machine, value).slice(RECORD_PREFIX.length);
    return names.includes(name) && !host.hasClassNamed(name);
  }
  if (tag !== Tag.Userdata) return false;
  const instance = hostObjects.get(heap.get(Layout.Userdata.hostId, heap.objectOf(value)));
  for (let type = instance ? host.definitionFor(instance) : undefined; type; type = type.parent) {
    if (names.includes(type.name)) return true;
  }
  return names.includes(typeNameOf(machine, value));
}

function mismatch(machine: Vm, value: Address, { text }: Expectation): string {
  return `${text} expected, got ${typeNameOf(machine, value)}`;
}

function typeNameOf({ core, heap }: Vm, value: Address): string {
  return heap.stringText(core.typeName(value));
}
