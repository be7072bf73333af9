// Tables of globals form a tree under the read-only libraries: the VM's shared globals, the environments
// that read through to those, and the globals that single scripts have of their own.
//
// A table is safe while the libraries' names are known to have their meaning in it. Imports and fast
// calls rely on that, so when a table stops being safe, so do its heirs: all that read through to it.

import { Metamethod, TRAVERSAL_END } from "../../abi/tags";
import { Closure } from "../../heap/objects/closure";
import { metamethodName } from "../../heap/objects/names";
import { fieldSlot, rawSet, rawSetField } from "../../heap/objects/table-growth";
import { findSlot, newTable, setFrozen, setSafeEnvironment, Table } from "../../heap/objects/table";
import { Thread } from "../../heap/objects/thread";
import { nextEntry } from "../../heap/objects/traversal";
import { Value } from "../../heap/objects/value";
import { vm } from "../../heap/state";
import { literal } from "../../heap/text";
import { newCoroutine } from "../../interp/embedding";

const key = changetype<Value>(memory.data(2 * offsetof<Value>(), 16));

/** The globals that scripts share, over `libraries`. */
export function openSharedGlobals(libraries: Table): Table {
  const globals = newTableOver(libraries);
  key.setTable(globals);
  rawSetField(vm.registry, literal("shared globals"), key);
  return (vm.mainThread.globals = vm.sharedGlobals = globals);
}

/** Globals through which those of `parent` are seen. */
export function newGlobals(parent: Table): Table {
  const globals = newTableOver(parent);
  if (!parent.isSafeEnvironment) return globals;
  let heirs = heirsOf(parent);
  if (!heirs) put(heirsByParent(), parent, (heirs = newWeakKeyedTable()));
  put(heirs, globals, null);
  return globals;
}

export function makeUnsafe(globals: Table): void {
  if (!globals.isSafeEnvironment) return;
  setSafeEnvironment(globals, false);
  const heirs = heirsOf(globals);
  if (!heirs) return;
  for (let position = 0; (position = nextEntry(heirs, position, key)) != TRAVERSAL_END;) {
    makeUnsafe(key.table);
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

/** Whether a proto's home is an environment that the host has made, and so not the libraries either. */
export function isSeparate(home: Table | null): bool {
  return home != null && home != vm.sharedGlobals && !home.isFrozen;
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

function newTableOver(parent: Table): Table {
  const metatable = newTable(0, 0);
  fieldSlot(metatable, metamethodName(Metamethod.Index)).setTable(parent);
  setFrozen(metatable, true);
  const globals = newTable(0, 0);
  globals.metatable = metatable;
  setSafeEnvironment(globals, parent.isSafeEnvironment);
  return globals;
}

function heirsOf(parent: Table): Table | null {
  if (!vm.heirs) return null;
  key.setTable(parent);
  const heirs = findSlot(vm.heirs!, key);
  return heirs.isNil ? null : heirs.table;
}

function heirsByParent(): Table {
  if (!vm.heirs) {
    key.setTable(newWeakKeyedTable());
    rawSetField(vm.registry, literal("heirs"), key);
    vm.heirs = key.table;
  }
  return vm.heirs!;
}

function newWeakKeyedTable(): Table {
  const metatable = newTable(0, 0);
  fieldSlot(metatable, metamethodName(Metamethod.Mode)).setString(literal("k"));
  const table = newTable(0, 0);
  table.metatable = metatable;
  return table;
}

/** Without a `value`, it adds `member` to a set. */
function put(table: Table, member: Table, value: Table | null): void {
  key.setTable(member);
  if (value) key.plus(1).setTable(value);
  else key.plus(1).setBoolean(true);
  rawSet(table, key, key.plus(1));
}
