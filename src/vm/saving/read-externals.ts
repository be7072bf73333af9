// Finds or makes, in the VM that restores a save, the objects that its graph leaves out.

import type { Address } from "../../bridge/core.ts";
import { Layout, SIZE_OF } from "../../generated/layout.ts";
import { closureFor } from "../calls/callbacks.ts";
import { idOf, type BuiltIn } from "../libraries.ts";
import type { LoadedChunk } from "../loading/protos.ts";
import { REFUSALS } from "../require/placeholder.ts";
import { coreNames, memberNames, metatableOfValues, runtimeNames, type Names } from "./builtins.ts";
import { External, invalid, missing, type SaveReader } from "./format.ts";
import type { Parts } from "./parts.ts";
import { copyOfModule, namesOfParts, registeredObjects } from "./registered-modules.ts";

export class ExternalReader {
  readonly #parts: Parts;
  readonly #hostValues: ReadonlyMap<string, object>;
  #runtimeNames: Names;
  readonly #memberNames: Names;
  readonly #moduleParts: Names = new Map();
  /** The userdata that wait for their instances, with the numbers of those. */
  readonly #unbound: [userdata: Address, number: number][] = [];

  /** The registered modules become as the host gave them, and nothing has a sequence number any more. */
  constructor(parts: Parts, hostValues: ReadonlyMap<string, object>) {
    const { machine, modules, hostNames } = parts;
    this.#parts = parts;
    this.#hostValues = new Map([...hostNames.bearers(), ...hostValues]);
    this.#runtimeNames = runtimeNames(parts);
    this.#memberNames = memberNames(parts);
    for (const names of [coreNames(parts), this.#runtimeNames, this.#memberNames])
      names.forEach((object) => machine.heap.set(Layout.HeapObject.hash, object, 0));

    for (const [key, old] of registeredObjects(parts)) {
      const module = copyOfModule(parts, key) || old;
      machine.setField(
        modules.registered,
        key,
        machine.heap.get(Layout.HeapObject.kind, module),
        module,
      );
      namesOfParts(parts, key, module)!.forEach((part, name) => this.#moduleParts.set(name, part));
    }
  }

  /** Gives them to the core. */
  read(input: SaveReader, loads: readonly LoadedChunk[]): void {
    const met = new Set<Address>();
    for (let left = input.count("the externals"); left > 0; left--) {
      const object = this.#readOne(input, loads, met);
      if (met.has(object)) input.fail("an object is described twice");
      met.add(object);
      this.#parts.machine.core.addExternal(object);
    }
  }

  bind(instances: readonly object[]): void {
    const { machine, classes } = this.#parts;
    const { heap, hostObjects } = machine;
    for (const [userdata, number] of this.#unbound) {
      const instance = instances[number];
      if (!instance) throw invalid("an instance does not exist");
      hostObjects.disown(instance);
      hostObjects.add(
        instance,
        instance,
        (id) => (heap.set(Layout.Userdata.hostId, userdata, id), userdata),
      );
      const metatable = classes.nearest(Object.getPrototypeOf(instance))!.passage as Address;
      heap.set(Layout.Userdata.metatable, userdata, metatable);
    }
  }

  hostValue(name: string, what = "the host value"): object {
    const value = this.#hostValues.get(name);
    if (!value) throw missing(`${what} ${name}`);
    this.#parts.hostNames.noteUse(name, value);
    return value;
  }

  #readOne(input: SaveReader, loads: readonly LoadedChunk[], met: ReadonlySet<Address>): Address {
    const kind = input.byte("an external's kind");
    if (kind === External.Proto)
      return input.oneOf(input.oneOf(loads, "a function's chunk").protos, "a function").address;
    if (kind === External.Instance) {
      const userdata = this.#parts.machine.core.newUserdata(0, 0) >>> 0;
      this.#unbound.push([userdata, input.varint("an instance's number")]);
      return userdata;
    }
    const name = input.text("an external's name");
    const need = (object: Address | undefined, what: string): Address => {
      if (object === undefined) throw missing(`${what} ${name}`);
      return object;
    };
    switch (kind) {
      case External.Builtin:
        return need(this.#builtin(name), "the builtin");
      case External.Member:
        return need(this.#memberNames.get(name), "the member of a class,");
      case External.ModulePart:
        return need(this.#moduleParts.get(name), "the registered module");
      case External.HostFunction:
      case External.HostInstance:
        return this.#hostObject(name, kind === External.HostFunction, met);
      case External.LibraryValue:
        return this.#libraryValue(name, input.block("a library's value"));
      default:
        return input.fail("an external has an unknown kind");
    }
  }

  #open(isWanted: (id: string) => boolean): BuiltIn | undefined {
    const { libraries } = this.#parts;
    const builtIn = libraries.builtIns.find((candidate) => isWanted(idOf(candidate)));
    if (builtIn) libraries.open(builtIn);
    return builtIn;
  }

  #builtin(name: string): Address | undefined {
    const parts = this.#parts;
    if (Object.hasOwn(REFUSALS, name))
      return parts.machine.newHostFunction(name, REFUSALS[name]!, {});
    const known = coreNames(parts).get(name) ?? this.#runtimeNames.get(name);
    if (known !== undefined || !this.#open((id) => id === name.split(/[.:]/)[0])) return known;
    return (this.#runtimeNames = runtimeNames(parts)).get(name);
  }

  /** Two functions that have had one name are still two closures. */
  #hostObject(name: string, isFunction: boolean, met: ReadonlySet<Address>): Address {
    const { machine, calls } = this.#parts;
    const { heap, hostObjects, host, stack } = machine;
    const what = isFunction ? "the host function" : "the instance";
    const value = this.hostValue(name, what);
    if (isFunction ? typeof value !== "function" : !host.definitionFor(value))
      throw missing(`${what} ${name}`);
    if (met.has(hostObjects.find(value)!)) hostObjects.disown(value);
    if (isFunction) return closureFor(machine, value as Function);
    calls.writer.push(value);
    return heap.objectOf(stack.pop());
  }

  #libraryValue(id: string, bytes: Uint8Array): Address {
    const { machine } = this.#parts;
    const library = this.#open((candidate) => candidate === id);
    if (!library?.values) throw missing(`values of the library ${id}`);
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    if (bytes.length !== library.values.byteLength || !library.values.isValid(view))
      throw invalid(`a value of ${id} is out of range`);
    const userdata =
      machine.core.newInlineUserdata(bytes.length, metatableOfValues(machine, library)) >>> 0;
    machine.heap.bytes.set(bytes, userdata + SIZE_OF.Userdata);
    return userdata;
  }
}
