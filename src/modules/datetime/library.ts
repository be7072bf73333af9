// What the two libraries have in common: how they look to a VM.
//
// A DateTime is a userdata that holds its instant in its own bytes, and no function here keeps
// anything of a VM. So values count towards the memory limit, and a copy of the memory has them all.

import type { Address } from "../../bridge/core.ts";
import { Layout } from "../../generated/layout.ts";
import { Tag } from "../../abi/tags.ts";
import { stringToBytes } from "../../vm/values/strings.ts";
import type { HostFunction, Machine } from "../../vm/machine.ts";
import { Call, MAX_NAME_LENGTH, TYPE_NAME, Unwinding } from "./call.ts";
import { compareInstants, type Instant } from "./calendar.ts";
import { DateTimeError } from "./error.ts";

/** Gives its count of results. */
type Body = (call: Call) => number;
type Method = (call: Call, self: Instant) => number;

export interface Library {
  /** Where the registry keeps the metatable of its values. */
  readonly key: string;
  readonly constructors: Readonly<Record<string, Body>>;
  readonly properties: Readonly<Record<string, (self: Instant) => number>>;
  readonly methods: Readonly<Record<string, Method>>;
  /** Besides `__eq`, `__index` and `__newindex`. */
  readonly metamethods: Readonly<Record<string, Method>>;
}

/** Gives the table of its constructors. */
export function openLibrary(machine: Machine, library: Library): Address {
  const { core, heap } = machine;
  const { key } = library;
  const tableOf = (bodies: Record<string, Body>): Address => {
    const table = core.newTable(0, Object.keys(bodies).length) >>> 0;
    for (const [name, body] of Object.entries(bodies)) {
      machine.setField(table, name, Tag.Function, machine.newHostFunction(name, hosted(key, body)));
    }
    return table;
  };

  const metatable = tableOf(withSelf({ ...commonMetamethods(library), ...library.metamethods }));
  machine.setField(metatable, "methods", Tag.Table, tableOf(withSelf(library.methods)));
  machine.setField(metatable, "__type", Tag.String, heap.intern(TYPE_NAME));
  machine.setField(metatable, "__metatable", Tag.String, heap.intern("The metatable is locked"));
  machine.setField(machine.registry, key, Tag.Table, metatable);
  return tableOf(library.constructors);
}

export function comparison(holds: (order: number) => boolean): Method {
  return (call, self) => call.stack.pushBoolean(holds(compareInstants(self, call.instant(2))));
}

function hosted(key: string, body: Body): HostFunction {
  const run = (machine: Machine, isRepeated: boolean): number => {
    // A call may take as long as thousands of steps, when it is the first to need a locale.
    if (machine.heap.state(Layout.State.isTimed)) machine.core.consultHost();
    try {
      return body(new Call(machine, key, isRepeated));
    } catch (thrown) {
      if (thrown instanceof Unwinding) return thrown.status;
      if (!(thrown instanceof DateTimeError)) throw thrown;
      return machine.stack.failAtCaller(stringToBytes(thrown.message));
    }
  };
  const resume = (machine: Machine): number => {
    const { core, heap } = machine;
    core.endIndex(heap.get(Layout.Frame.count, heap.state(Layout.State.frame)));
    return run(machine, true);
  };
  return Object.assign((machine: Machine) => run(machine, false), { resume });
}

function withSelf(methods: Record<string, Method>): Record<string, Body> {
  return Object.fromEntries(
    Object.entries(methods).map(([name, method]): [string, Body] => [
      name,
      (call) => method(call, call.instant(1)),
    ]),
  );
}

function commonMetamethods({ properties }: Library): Record<string, Method> {
  return {
    __eq: comparison((order) => order === 0),

    __index(call, self) {
      const { machine, stack } = call;
      const { core, heap } = machine;
      const methods = heap.objectOf(machine.field(call.metatable, "methods"));
      const method = core.findSlot(methods, stack.at(2)) >>> 0;
      if (heap.tagOf(method) !== Tag.Nil) return stack.pushCopy(method);
      const name = call.text(2, MAX_NAME_LENGTH);
      if (Object.hasOwn(properties, name)) return stack.pushNumber(properties[name]!(self));
      throw new DateTimeError(`${name} is not a valid member of ${TYPE_NAME}`);
    },

    __newindex(call) {
      const name = call.text(2, MAX_NAME_LENGTH);
      throw new DateTimeError(`${name} cannot be assigned to: a ${TYPE_NAME} is read-only`);
    },
  };
}
