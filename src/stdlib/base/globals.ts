// Tables of globals form a tree under the read-only libraries: the VM's shared globals, the environments
// that read through to those, and the globals that single scripts have of their own.
//
// A table is safe while the libraries' names are known to have their meaning in it. Imports and fast
// calls rely on that, so when a table stops being safe, so do its heirs: all that read through to it.

import { Metamethod, TableFlag, TRAVERSAL_END } from "../../abi/tags";
import { Closure } from "../../heap/objects/closure";
import { findMetamethod } from "../../heap/objects/metatables";
import { metamethodName } from "../../heap/objects/names";
import { HeapObject } from "../../heap/objects/object";
import { fieldSlot, rawSetElement, rawSetField } from "../../heap/objects/table-growth";
import { newTable, setFrozen, setSafeEnvironment, Table } from "../../heap/objects/table";
import { Thread } from "../../heap/objects/thread";
import { nextEntry } from "../../heap/objects/traversal";
import { Value } from "../../heap/objects/value";
import { vm } from "../../heap/state";
import { literal } from "../../heap/text";
import { newCoroutine } from "../../interp/embedding";

/** A key and its value. */
const entry = changetype<Value>(memory.data(2 * offsetof<Value>(), 16));

/** The globals that scripts share, over `libraries`. */
export function openSharedGlobals(libraries: Table): Table {
  vm.libraries = libraries;
  vm.sharedGlobals = keep("shared globals", newGlobals(libraries));
  return (vm.mainThread.globals = vm.sharedGlobals);
}

/** Globals through which those of `parent` are seen. */
export function newGlobals(parent: Table): Table {
  const globals = newTable(0, 0);
  globals.metatable = newMetatable(Metamethod.Index, parent);
  setSafeEnvironment(globals, parent.isSafeEnvironment);
  if (parent.isSafeEnvironment) addHeir(parent, globals);
  return globals;
}

export function addHeir(parent: Table, globals: Table): void {
  if (parent == vm.libraries) return;
  // One weak list has the heirs of all parents. As keys they would use up numbers of objects' identities,
  // and so change the order in which a script's own tables are traversed.
  if (!vm.heirs) vm.heirs = keep("heirs", newWeakList());
  parent.flags |= u8(TableFlag.HasHeirs);
  entry.setTable(globals);
  rawSetElement(vm.heirs!, ++vm.heirCount, entry);
}

export function makeUnsafe(globals: Table): void {
  // Nothing can change the libraries themselves.
  if (!globals.isSafeEnvironment || globals == vm.libraries) return;
  setSafeEnvironment(globals, false);
  if (!(globals.flags & TableFlag.HasHeirs)) return;
  for (let position = 0; (position = nextEntry(vm.heirs!, position, entry)) != TRAVERSAL_END;) {
    const heir = entry.plus(1).table;
    const parent = findMetamethod(heir.metatable, Metamethod.Index);
    if (parent.isTable && parent.table == globals) makeUnsafe(heir);
  }
}

/**
 * The caller of the running builtin, if its own globals stand in for the thread's. Upstream gives each
 * script a thread with its globals, but here the host and other environments lend it theirs.
 */
export function callerOnForeignThread(): Closure | null {
  const thread = vm.thread;
  for (let frame = vm.frame; frame != thread.frames; frame = frame.plus(-1)) {
    if (!frame.isLuau) continue;
    const home = frame.closure.proto.home;
    const isForeign = isSeparate(home) || (home != null && thread == vm.mainThread);
    return isForeign ? frame.closure : null;
  }
  return null;
}

/** Whether a proto's home is an environment that the host has made. */
export function isSeparate(home: Table | null): bool {
  return home != null && home != vm.sharedGlobals && home != vm.libraries;
}

/** What `getfenv(0)` gives, and what the code of `loadstring` and new coroutines get. */
export function currentGlobals(): Table {
  const caller = callerOnForeignThread();
  return caller ? caller.environment : vm.thread.globals;
}

/** A thread for the host to run `closure` on. */
export function newHostThread(closure: Closure): Thread {
  const isShared = !closure.isLuau || closure.proto.home == null;
  return newCoroutine(closure, isShared ? vm.sharedGlobals : closure.environment);
}

function keep(name: string, table: Table): Table {
  entry.setTable(table);
  rawSetField(vm.registry, literal(name), entry);
  return table;
}

function newWeakList(): Table {
  const list = newTable(0, 0);
  list.metatable = newMetatable(Metamethod.Mode, literal("v"));
  return list;
}

function newMetatable(event: Metamethod, handler: HeapObject): Table {
  const metatable = newTable(0, 0);
  fieldSlot(metatable, metamethodName(event)).setObject(handler);
  setFrozen(metatable, true);
  return metatable;
}
