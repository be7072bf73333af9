// `vm.restore` of a save. It builds the saved objects beside the VM's own and changes the roots as it goes, so if
// anything fails it goes back to a snapshot.

import { FUEL_PER_SLICE } from "../../abi/limits.ts";
import { SaveFault, SaveList } from "../../abi/save.ts";
import { Tag } from "../../abi/tags.ts";
import { isCoreException, type Address } from "../../bridge/core.ts";
import { NO_LIMIT } from "../../bridge/unlimited.ts";
import { ADDRESS_OF, Layout } from "../../generated/layout.ts";
import { LuauError } from "../error.ts";
import type { Resumable } from "../machine.ts";
import { newHandle } from "../values/handles.ts";
import { internText, stringToBytes } from "../values/strings.ts";
import { offerBuiltChunks, readLoads } from "./chunks.ts";
import { checkClaims } from "./claims.ts";
import { invalid, SaveReader, unseal } from "./format.ts";
import { readInstances } from "./instances.ts";
import { bytesIn, wordsIn } from "./lists.ts";
import { ownTablesOf, type Parts } from "./parts.ts";
import { ExternalReader } from "./read-externals.ts";

function describeFault(fault: Exclude<SaveFault, SaveFault.None>): string {
  return {
    [SaveFault.End]: "it ends in the middle of an object",
    [SaveFault.Count]: "a count is too large",
    [SaveFault.Item]: "a value has an unknown kind",
    [SaveFault.Reference]: "a reference leads to no object",
    [SaveFault.Type]: "a value has the wrong type for its place",
    [SaveFault.Layout]: "a table has an impossible list of fields",
    [SaveFault.Schema]: "a record has an impossible declaration",
    [SaveFault.Table]: "a table has impossible sizes",
    [SaveFault.Key]: "a table has a key that cannot be where it is",
    [SaveFault.DuplicateKey]: "a table has a key twice",
    [SaveFault.Function]: "a function does not fit its code",
    [SaveFault.Thread]: "a coroutine is in an impossible state",
    [SaveFault.Frame]: "a frame does not fit its instruction",
    [SaveFault.BuiltinFrame]: "a builtin is suspended in a state that it cannot go on from",
    [SaveFault.Cell]: "an upvalue is open in the wrong place",
    [SaveFault.Task]: "the tasks do not fit their queues",
  }[fault];
}

/** Gives the handles that the save has, by name. */
export function restore(
  parts: Parts,
  file: Uint8Array,
  hostValues: ReadonlyMap<string, object>,
): Record<string, unknown> {
  const { machine, calls, asyncCalls } = parts;
  // Growing the memory would empty a view of it.
  const input = unseal(file.buffer === machine.heap.bytes.buffer ? new Uint8Array(file) : file);
  const before = machine.save();
  try {
    const handles = calls.protect(() => {
      try {
        return read(parts, input, hostValues);
      } catch (thrown) {
        throw isCoreException(thrown) ? failureOfCore(parts, input) : thrown;
      }
    });
    asyncCalls.restore([]);
    return handles;
  } catch (thrown) {
    if (calls.anchors.link.owner) machine.restore(before);
    throw thrown;
  }
}

function failureOfCore({ machine: { core, heap } }: Parts, input: SaveReader): LuauError {
  const fault: SaveFault = core.faultOfSave();
  if (fault === SaveFault.None) return tooLarge(heap.state(Layout.State.memoryBudget));
  return invalid(
    `${describeFault(fault)} (at byte ${input.offset + bytesIn(heap, SaveList.Bytes).length})`,
  );
}

function tooLarge(budget: number): LuauError {
  const limit = budget === NO_LIMIT ? "a VM can have" : `the limit of ${budget} bytes`;
  return new LuauError(
    "memory",
    `cannot restore: not enough memory; the save needs more than ${limit}`,
  );
}

function read(
  parts: Parts,
  input: SaveReader,
  hostValues: ReadonlyMap<string, object>,
): Record<string, unknown> {
  const { machine, calls } = parts;
  const { core, heap, hostObjects } = machine;
  const budget = heap.state(Layout.State.memoryBudget);
  offerBuiltChunks(parts);
  core.beginRestore(Math.random());
  // What the VM has now is about to be garbage.
  const limit = heap.state(Layout.State.allocatedBytes) + 2 * budget;
  heap.setState(Layout.State.memoryLimit, Math.min(limit, NO_LIMIT));
  // The pages have to hold both states, and the file.
  if (budget !== NO_LIMIT)
    heap.setState(Layout.State.pageLimit, 2 * heap.state(Layout.State.pageLimit));

  const newGlobals = readRuntime(parts, input);
  const externals = new ExternalReader(parts, hostValues);
  externals.read(input, readLoads(parts, input));
  const instances = new SaveReader(input.block("the instances"));
  const rootNames = new SaveReader(input.block("the names of roots"));

  const graph = input.bytes.subarray(input.offset);
  const target = core.openInput(graph.length) >>> 0;
  heap.bytes.set(graph, target);
  for (const table of ownTablesOf(parts)) core.restoreInto(table);
  core.restoreGraph();
  const require = heap.objectOf(machine.field(machine.libraries, "require"));
  const idOfRequire = heap.get(Layout.Builtin.hostId, heap.get(Layout.Closure.code, require));
  checkClaims(
    parts,
    (id) => id !== idOfRequire && (hostObjects.get(id) as Resumable).resume !== undefined,
  );
  const roots = wordsIn(heap, SaveList.Roots);
  core.releaseSaveLists();

  calls.anchors.releaseAll();
  const handleOf = (object: Address): unknown => {
    heap.setValue(ADDRESS_OF.HOST_VALUE, heap.get(Layout.HeapObject.kind, object), object);
    return newHandle(calls.anchors.add(ADDRESS_OF.HOST_VALUE));
  };
  const referents = {
    hostValue: (name: string) => externals.hostValue(name),
    readHandle: (source: SaveReader) => handleOf(source.oneOf(roots, "a root")),
  };
  externals.bind(readInstances(parts, instances, referents));
  const readRoots = (): [string, Address][] =>
    rootNames.list("the names of roots", () => [
      rootNames.text("a root's name"),
      rootNames.oneOf(roots, "a root"),
    ]);
  const handles = Object.fromEntries(readRoots().map(([name, object]) => [name, handleOf(object)]));
  for (const [key, module] of readRoots()) setObject(parts, parts.modules.registered, key, module);
  for (const [name, object] of newGlobals) keepGlobal(parts, name, object);

  core.setMemoryBudget(budget);
  if (core.heapBytes() >>> 0 > budget) core.collectFully();
  if (core.heapBytes() >>> 0 > budget) throw tooLarge(budget);
  return handles;
}

/** Gives the globals that have host functions or instances, and that the host which saved had not set. */
function readRuntime(parts: Parts, input: SaveReader): Map<string, Address> {
  const { machine, libraries, lines, sources, modules, environments, hostNames } = parts;
  const { heap } = machine;
  const steps = input.float64("the count of steps");
  if (!Number.isSafeInteger(steps) || steps < 0) input.fail("the count of steps is no count");
  heap.setState(Layout.State.steps, steps);
  heap.setState(Layout.State.fuel, FUEL_PER_SLICE);
  const line = input.block("an unfinished line");
  lines.restore(line.length > 0 ? line.slice() : undefined);
  for (const name of input.list("the built-in globals", () => input.text("a global's name")))
    libraries.defineGlobals((global) => global === name);

  const known = new Set(input.list("the host's globals", () => input.text("a global's name")));
  const newGlobals = new Map<string, Address>();
  for (const name of hostNames.globals.save().keys()) {
    const value = machine.core.findField(environments.shared, internText(heap, name));
    if (!known.has(name) && heap.tagOf(value) > Tag.String)
      newGlobals.set(name, heap.objectOf(value));
  }

  const readOrigin = () => ({
    path: input.text("a path"),
    isClaimed: input.boolean("a path's mark"),
  });
  sources.origins.restore(
    new Map(input.list("the origins", () => [input.text("a chunk's name"), readOrigin()])),
  );
  modules.resolutions = input.list("the requests", () => ({
    request: input.text("a request"),
    origin: input.boolean("a request's mark") ? readOrigin() : undefined,
    id: input.text("a module's id"),
  }));
  return newGlobals;
}

function setObject({ machine }: Parts, table: Address, key: string, object: Address): void {
  machine.setField(
    table,
    stringToBytes(key),
    machine.heap.get(Layout.HeapObject.kind, object),
    object,
  );
}

function keepGlobal(parts: Parts, name: string, object: Address): void {
  const { machine, environments, libraries } = parts;
  const { core, heap } = machine;
  const { shared } = environments;
  const key = internText(heap, name);
  if (heap.tagOf(core.findField(shared, key)) !== Tag.Nil || heap.isFrozen(shared)) return;
  if (libraries.isFixed(key)) core.makeUnsafe(shared);
  setObject(parts, shared, name, object);
}
