// A registered module is the host's, so a save has only names for its tables. That would lose what scripts have
// done to it, so one that is no longer as the host gave it is saved like any other value.

import { Tag } from "../../abi/tags.ts";
import { isCoreException, type Address } from "../../bridge/core.ts";
import { TAG_OFFSET } from "../../bridge/heap.ts";
import { Layout } from "../../generated/layout.ts";
import type { Machine } from "../machine.ts";
import { pathOf, type Part } from "../values/paths.ts";
import type { Names } from "./builtins.ts";
import { moduleName } from "./host-names.ts";
import { withoutTheVm, type Parts } from "./parts.ts";

interface ModulePart extends Part {
  readonly object: Address;
  /** The same part of a copy that has just been made. */
  readonly twin: Address;
}

/** By key, the modules that are objects of the VM's own, and not just one of the host's functions or instances. */
export function registeredObjects({ machine, modules, calls }: Parts): Map<string, Address> {
  const { heap } = machine;
  const objects = new Map<string, Address>();
  machine.forEachEntry(modules.registered, (key, value) => {
    if (heap.tagOf(value) > Tag.String && !isHosts(machine, value))
      objects.set(calls.reader.read(key) as string, heap.objectOf(value));
  });
  return objects;
}

function isHosts({ heap }: Machine, value: Address): boolean {
  const [tag, object] = [heap.tagOf(value), heap.objectOf(value)];
  if (tag === Tag.Userdata) return heap.get(Layout.Userdata.hostId, object) > 0;
  if (tag !== Tag.Function) return false;
  return heap.get(Layout.HeapObject.kind, heap.get(Layout.Closure.code, object)) === Tag.Builtin;
}

/** A new copy of what the host has registered. Zero if that has handles which are no longer good. */
export function copyOfModule(parts: Parts, key: string): Address {
  const { machine, calls, hostNames } = parts;
  const { heap, stack } = machine;
  // Scripts can tell how many objects have been keys.
  const identityCount = heap.state(Layout.State.identityCount);
  try {
    withoutTheVm(parts, () => calls.writer.push(hostNames.modules.get(key), key));
  } catch (thrown) {
    if (isCoreException(thrown)) throw thrown;
    return 0;
  } finally {
    heap.setState(Layout.State.identityCount, identityCount);
  }
  const copy = stack.pop();
  return heap.tagOf(copy) > Tag.String ? heap.objectOf(copy) : 0;
}

/**
 * The names of a module's tables and buffers. Nothing, if it differs from `twin`, or shares with it an object that
 * scripts can change. A module is not compared with itself.
 */
export function namesOfParts(
  { machine, calls }: Parts,
  key: string,
  module: Address,
  twin?: Address,
): Names | undefined {
  const { core, heap } = machine;
  const names: Names = new Map();
  const twins = new Map<Address, Address>();
  const parts: ModulePart[] = [];
  let isSame = true;
  const add = (part: ModulePart): void => {
    const kind = heap.get(Layout.HeapObject.kind, part.object);
    if (kind !== Tag.Table && kind !== Tag.Buffer) return void (isSame = false);
    if (twins.has(part.object)) return void (isSame &&= twins.get(part.object) === part.twin);
    isSame &&= part.object !== part.twin;
    twins.set(part.object, part.twin);
    names.set(pathOf(part), part.object);
    parts.push(part);
  };
  add({ parent: undefined, key: moduleName(key), object: module, twin: twin ?? module });

  // The loop also visits the parts that are added while it runs.
  for (const part of parts) {
    if (twin !== undefined && !(isSame &&= looksAlike(machine, part))) break;
    if (heap.get(Layout.HeapObject.kind, part.object) !== Tag.Table) continue;
    machine.forEachEntry(part.object, (entryKey, value) => {
      const other = core.findSlot(part.twin, entryKey) >>> 0;
      const isPart = heap.tagOf(value) > Tag.String && !isHosts(machine, value);
      if (!isPart || heap.tagOf(entryKey) > Tag.String || heap.tagOf(other) !== heap.tagOf(value))
        return void (isSame &&= !isPart && haveSameBits(machine, value, other));
      const [object, otherObject] = [heap.objectOf(value), heap.objectOf(other)];
      add({ parent: part, key: calls.reader.read(entryKey), object, twin: otherObject });
    });
  }
  return twin === undefined || (isSame && names.size === parts.length) ? names : undefined;
}

function haveSameBits({ heap: { view } }: Machine, one: Address, other: Address): boolean {
  return [0, TAG_OFFSET].every(
    (at) => view.getBigUint64(one + at) === view.getBigUint64(other + at),
  );
}

/** But for the values of a table's entries. */
function looksAlike(machine: Machine, { object, twin }: ModulePart): boolean {
  const { heap } = machine;
  const isSame = (field: typeof Layout.Table.flags | typeof Layout.Table.kind): boolean =>
    heap.get(field, object) === heap.get(field, twin);
  if (twin === 0 || !isSame(Layout.Table.kind)) return false;
  if (heap.get(Layout.HeapObject.kind, object) === Tag.Buffer) {
    const [bytes, others] = [heap.bufferBytes(object), heap.bufferBytes(twin)];
    return bytes.length === others.length && bytes.every((byte, index) => byte === others[index]);
  }
  let surplus = 0;
  machine.forEachEntry(object, () => surplus++);
  machine.forEachEntry(twin, () => surplus--);
  return surplus === 0 && isSame(Layout.Table.flags) && !heap.get(Layout.Table.metatable, object);
}
