// Modules that use `export` may require each other. While one is running, the others get a placeholder
// for it: a table that refuses every access, and that becomes the module's table when it has run.

import type { Address } from "../../bridge/core.ts";
import { Layout } from "../../generated/layout.ts";
import { Tag } from "../../abi/tags.ts";
import type { HostFunction, Machine } from "../machine.ts";

function refusal(verb: string): HostFunction {
  return ({ heap, stack }) => {
    const tag = heap.tagOf(stack.at(2));
    const field = tag === Tag.String || tag === Tag.Number ? stack.checkString(2) : "unknown";
    const reason = "because it has a cyclic dependency on its requiring module";
    return stack.failAtCaller(`Cannot ${verb} the exported field '`, field, `' ${reason}`);
  };
}

const [ON_READ, ON_WRITE] = ["CyclicDependencyIndexError", "CyclicDependencyNewIndexError"];

/** A placeholder's metamethods, by the names that tracebacks and saves have for them. */
export const REFUSALS: Readonly<Record<string, HostFunction>> = {
  [ON_READ]: refusal("access"),
  [ON_WRITE]: refusal("set"),
};

export function newPlaceholder(machine: Machine): Address {
  const { core, heap } = machine;
  const metatable = core.newTable(0, 0);
  const onRead = machine.newHostFunction(ON_READ, REFUSALS[ON_READ]!, {});
  const onWrite = machine.newHostFunction(ON_WRITE, REFUSALS[ON_WRITE]!, {});
  machine.setField(metatable, "__index", Tag.Function, onRead);
  machine.setField(metatable, "__newindex", Tag.Function, onWrite);
  machine.setField(metatable, "__metatable", Tag.String, heap.intern("The metatable is locked"));

  const placeholder = core.newTable(0, 0) >>> 0;
  core.setMetatable(placeholder, metatable);
  core.setFrozen(placeholder, 1);
  return placeholder;
}

export function fillPlaceholder(machine: Machine, placeholder: Address, exports: Address): void {
  const { core, heap } = machine;
  if (isLibrary(machine, placeholder)) return;
  core.setFrozen(placeholder, 0);
  machine.forEachEntry(exports, (key, value) => core.rawSet(placeholder, key, value));
  core.setMetatable(placeholder, heap.get(Layout.Table.metatable, exports));
  core.setFrozen(placeholder, 1);
}

/** A save can have put one in a placeholder's place. */
function isLibrary(machine: Machine, table: Address): boolean {
  let isFound = false;
  machine.forEachEntry(
    machine.libraries,
    (_, value) => (isFound ||= machine.heap.objectOf(value) === table),
  );
  return isFound;
}
