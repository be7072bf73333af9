// One attempt at a save. The core writes the graph, and this describes what the graph leaves out.

import { SaveList, SaveMark } from "../../abi/save.ts";
import { Tag } from "../../abi/tags.ts";
import type { Address } from "../../bridge/core.ts";
import { FUEL_PER_SLICE } from "../../abi/limits.ts";
import { Layout, SIZE_OF } from "../../generated/layout.ts";
import { idOf, type BuiltIn } from "../libraries.ts";
import type { LoadedChunk } from "../loading/protos.ts";
import { REFUSALS } from "../require/placeholder.ts";
import { coreNames, memberNames, metatableOfValues, runtimeNames } from "./builtins.ts";
import { writeLoads, type SavedLoad } from "./chunks.ts";
import { External, SaveWriter, seal } from "./format.ts";
import { ANY_TABLE, isInModule } from "./host-names.ts";
import { InstanceWriter, type Surroundings } from "./instances.ts";
import { bytesIn, wordsIn } from "./lists.ts";
import { ownTablesOf, type Parts } from "./parts.ts";
import { copyOfModule, namesOfParts, registeredObjects } from "./registered-modules.ts";

/** An object that cannot be saved. */
export interface Obstacle {
  readonly object: Address;
  /** Completes "cannot save". */
  readonly what: string;
  readonly cause?: unknown;
}

export interface SavePlan {
  readonly handles: ReadonlyMap<string, Address>;
  readonly hostValues: ReadonlyMap<string, object>;
  /** The threads that are to be saved as if they had been cancelled. */
  readonly ended: ReadonlySet<Address>;
}

export class Attempt implements Surroundings {
  readonly obstacles: Obstacle[] = [];
  readonly rootNames = new Map<Address, string>();
  readonly #parts: Parts;
  readonly #plan: SavePlan;
  /** The objects in the heap that go by a name. */
  readonly #known = new Map<Address, readonly [External, string]>();
  readonly #hostValues: ReadonlyMap<object, string>;
  #bearers: ReadonlyMap<string, object> | undefined = undefined;
  /** The first to be saved under each of the names that may be ambiguous. */
  readonly #claimants = new Map<string, object>();
  readonly #instances: InstanceWriter;
  readonly #roots = new Map<Address, number>();
  readonly #externals = new SaveWriter();
  #externalCount = 0;
  readonly #loads = new Map<LoadedChunk, SavedLoad>();
  /** By the metatables of their values. */
  #libraries: Map<Address, BuiltIn> | undefined = undefined;

  constructor(parts: Parts, plan: SavePlan) {
    this.#parts = parts;
    this.#plan = plan;
    this.#hostValues = new Map(Array.from(plan.hostValues, ([name, value]) => [value, name]));
    this.#instances = new InstanceWriter(parts, this);
  }

  /** Gives the parts of the body but the graph. The caller releases the core's lists. */
  run(): Uint8Array {
    const parts = this.#parts;
    const { core, heap } = parts.machine;
    const { handles, ended } = this.#plan;
    const changedModules = this.#findNames();

    core.beginSave();
    for (const object of this.#known.keys()) core.markForSave(object, SaveMark.External);
    for (const thread of ended) core.markForSave(thread, SaveMark.Ended);
    for (const table of ownTablesOf(parts)) core.saveObject(table);
    core.saveState(Number(ended.size > 0));

    const tail = new SaveWriter();
    for (const [roots, prefix] of [
      [handles, "handles."],
      [changedModules, "module "],
    ] as const) {
      tail.list([...roots], ([name, object]) => {
        tail.text(name);
        tail.varint(this.addRoot(object, prefix + name));
      });
    }
    // A script can tell the sequence number of a builtin that it no longer has.
    for (const object of this.#known.keys()) {
      if (heap.get(Layout.HeapObject.hash, object) !== 0 && core.numberInSave(object) < 0)
        this.addRoot(object, "");
    }
    for (let met; (met = wordsIn(heap, SaveList.Externals, this.#externalCount)).length > 0;) {
      this.#externalCount += met.length;
      for (const object of met) this.#describe(object);
      this.#instances.collectData();
    }
    const instances = new SaveWriter();
    this.#instances.write(instances);

    const output = new SaveWriter();
    this.#writeRuntime(output);
    writeLoads(parts, output, this.#loads);
    output.varint(this.#externalCount);
    output.bytes(this.#externals.finish());
    output.block(instances.finish());
    output.block(tail.finish());
    return output.finish();
  }

  seal(head: Uint8Array): Uint8Array<ArrayBuffer> {
    return seal(head, bytesIn(this.#parts.machine.heap, SaveList.Bytes));
  }

  addRoot(object: Address, name: string): number {
    const { core } = this.#parts.machine;
    if (!this.#roots.has(object)) {
      this.#roots.set(object, this.#roots.size);
      this.rootNames.set(object, name);
      core.saveObject(object);
      core.saveContents();
    }
    return this.#roots.get(object)!;
  }

  refuse(object: Address, what: string, cause?: unknown): void {
    this.obstacles.push({ object, what, cause });
  }

  nameOf(value: object): string | undefined {
    const name = this.#hostValues.get(value) ?? this.#givenNameOf(value);
    if (name !== undefined) this.#parts.hostNames.noteUse(name, value);
    return name;
  }

  #givenNameOf(value: object): string | undefined {
    const { hostNames, machine } = this.#parts;
    const names = hostNames.namesOf(value);
    if (names.length === 0) return undefined;
    const bearers = (this.#bearers ??= hostNames.bearers());
    const own = names.filter((name) => bearers.get(name) === value && !name.startsWith(ANY_TABLE));
    if (typeof value !== "function")
      return machine.host.definitionFor(value)?.saving ? own.find(isInModule) : own[0];
    const name = own[0] ?? names.at(-1)!;
    if (!name.startsWith(ANY_TABLE)) return name;
    if (!this.#claimants.has(name)) this.#claimants.set(name, value);
    return this.#claimants.get(name) === value ? name : undefined;
  }

  /** Gives the registered modules that cannot go by their names. */
  #findNames(): Map<string, Address> {
    const parts = this.#parts;
    const learn = (kind: External, names: ReadonlyMap<string, Address>): void =>
      names.forEach(
        (object, name) => this.#known.has(object) || this.#known.set(object, [kind, name]),
      );
    learn(External.Builtin, coreNames(parts));
    learn(External.Builtin, runtimeNames(parts));
    learn(External.Member, memberNames(parts));

    const modules = registeredObjects(parts);
    for (const [key, module] of modules) {
      const names = namesOfParts(parts, key, module, copyOfModule(parts, key));
      if (names && modules.delete(key)) learn(External.ModulePart, names);
    }
    return modules;
  }

  #writeRuntime(output: SaveWriter): void {
    const { machine, libraries, lines, sources, modules, hostNames } = this.#parts;
    output.float64(machine.core.limitSlice(FUEL_PER_SLICE));
    output.block(lines.save() ?? new Uint8Array());
    output.list(libraries.definedGlobals, (name) => output.text(name));
    output.list([...hostNames.globals.save().keys()], (name) => output.text(name));
    output.list([...sources.origins.save()], ([chunkName, { path, isClaimed }]) => {
      output.text(chunkName);
      output.text(path);
      output.boolean(isClaimed);
    });
    output.list(modules.resolutions, ({ request, origin, id }) => {
      output.text(request);
      output.boolean(origin !== undefined);
      if (origin) output.text(origin.path);
      if (origin) output.boolean(origin.isClaimed);
      output.text(id);
    });
  }

  #writeName(kind: External, name: string): void {
    this.#externals.byte(kind);
    this.#externals.text(name);
  }

  #describe(object: Address): void {
    const { heap } = this.#parts.machine;
    const known = this.#known.get(object);
    if (known) return this.#writeName(...known);
    const tag = heap.get(Layout.HeapObject.kind, object);
    if (tag === Tag.Proto) return this.#describeProto(object);
    if (tag === Tag.Function) return this.#describeFunction(object);
    const hostId = heap.get(Layout.Userdata.hostId, object);
    return hostId === 0
      ? this.#describeLibraryValue(object)
      : this.#describeInstance(object, hostId);
  }

  #describeProto(proto: Address): void {
    const { load, index } = this.#parts.machine.protos.get(proto)!;
    if (!this.#loads.has(load)) this.#loads.set(load, { number: this.#loads.size, proto });
    this.#externals.byte(External.Proto);
    this.#externals.varint(this.#loads.get(load)!.number);
    this.#externals.varint(index);
  }

  #describeFunction(closure: Address): void {
    const { heap, hostObjects } = this.#parts.machine;
    const builtin = heap.get(Layout.Closure.code, closure);
    const hostId = heap.get(Layout.Builtin.hostId, builtin);
    const ownName = heap.get(Layout.Builtin.name, builtin);
    const label = ownName ? heap.stringText(ownName) : "";
    if (Object.hasOwn(REFUSALS, label) && REFUSALS[label] === hostObjects.get(hostId))
      return this.#writeName(External.Builtin, label);
    const callback = hostObjects.originalOf(hostId);
    const name = callback && this.nameOf(callback);
    if (name !== undefined) return this.#writeName(External.HostFunction, name);
    const shared = callback && this.#parts.hostNames.namesOf(callback).at(-1);
    const subject = label ? `the host function '${label}'` : "a host function";
    this.refuse(
      closure,
      `${subject}, ${shared ? `since another has the name ${shared} too` : "which the host has given no name"}`,
    );
  }

  #describeInstance(userdata: Address, hostId: number): void {
    const { hostObjects, host } = this.#parts.machine;
    const instance = hostObjects.get(hostId) as object;
    const name = this.nameOf(instance);
    if (name !== undefined) return this.#writeName(External.HostInstance, name);
    const number = this.#instances.add(instance, userdata);
    if (number === undefined) {
      const className = host.definitionFor(instance)?.name;
      return this.refuse(
        userdata,
        `an instance of ${className}, whose definition has no save and load`,
      );
    }
    this.#externals.byte(External.Instance);
    this.#externals.varint(number);
  }

  #describeLibraryValue(userdata: Address): void {
    const { machine, libraries } = this.#parts;
    const metatable = machine.heap.get(Layout.Userdata.metatable, userdata);
    const library = (this.#libraries ??= new Map(
      libraries.builtIns.map((builtIn) => [metatableOfValues(machine, builtIn), builtIn]),
    )).get(metatable)!;
    this.#writeName(External.LibraryValue, idOf(library));
    this.#externals.block(
      machine.heap.slice(userdata + SIZE_OF.Userdata, library.values!.byteLength),
    );
  }
}
