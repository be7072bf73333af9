// The graph of a save: all the objects that a VM's roots lead to, and the little state that is no object. The host
// (`vm/saving`) adds what lies outside the heap, and describes the objects that the graph leaves out.
//
// To write one, it calls `beginSave`, `saveObject` for each table that the VM keeps at one address, and `saveState`;
// then `saveObject` and `saveContents` for each further root. To read one it calls `beginRestore`, `addExternal`
// for each external, `openInput`, `restoreInto` for each of those tables, and `restoreGraph`.

import { HAS_IDENTITY, Item, SaveFault, SaveList } from "../../abi/save";
import { Metamethod, Tag, TaskState } from "../../abi/tags";
import { finishCycle, scheduleCollector } from "../../heap/gc/collector";
import { findMetamethod } from "../../heap/objects/metatables";
import { HeapObject } from "../../heap/objects/object";
import { setSafeEnvironment, Table } from "../../heap/objects/table";
import { Thread } from "../../heap/objects/thread";
import { Value } from "../../heap/objects/value";
import { vm } from "../../heap/state";
import { COLLECTOR_SETTING_COUNT, COLLECTOR_SETTINGS } from "../base/garbage";
import { addHeir } from "../base/globals";
import { RANDOM_STATE } from "../math/random";
import { demand, isAtEnd, readAtMost, readByte, readLong, readWord } from "./input";
import { addTo, sizeOf, WORD, wordIn } from "./lists";
import { writeByte, writeLong, writeWord } from "./output";
import { beginTables } from "./read-tables";
import {
  beginValues,
  hasUsedAllExternals,
  readContents,
  readIntroduction,
  readObject,
  readValue,
} from "./read-values";
import { adoptParkedTask, isAdopted, readScheduler, writeScheduler } from "./tasks";
import { saveContents, saveObject } from "./write-values";

/** A script's own globals read through to an environment, the shared globals and the libraries. */
const MAX_GLOBALS_DEPTH = 3;

const root = changetype<Value>(memory.data(offsetof<Value>(), 16));

export function saveState(hasEndedTasks: bool): void {
  writeLong(load<u64>(RANDOM_STATE));
  writeWord(vm.identityCount);
  writeByte(i32(vm.isCollectorStopped));
  for (let index: usize = 0; index < COLLECTOR_SETTING_COUNT; index++)
    writeWord(load<u32>(COLLECTOR_SETTINGS + index * WORD));
  saveObject(vm.mainThread.globals);
  writeScheduler(hasEndedTasks);
  saveContents();
}

/** From here on the collector must not run. `secret` is a number that no graph can foresee. */
export function beginRestore(secret: f64): void {
  finishCycle();
  beginValues();
  beginTables(secret);
}

export function addExternal(object: HeapObject): void {
  addTo(SaveList.Externals, object.address);
}

export function restoreInto(table: Table): void {
  const code = readByte();
  demand((code & ~HAS_IDENTITY) == Item.Table, SaveFault.Type);
  readIntroduction(code, table);
}

export function restoreGraph(): void {
  store<u64>(RANDOM_STATE, readLong());
  vm.identityCount = readWord();
  vm.isCollectorStopped = readAtMost(1, SaveFault.Item) != 0;
  for (let index: usize = 0; index < COLLECTOR_SETTING_COUNT; index++)
    store<u32>(COLLECTOR_SETTINGS + index * WORD, readWord());
  vm.mainThread.globals = readObject<Table>(Tag.Table);
  readScheduler();
  for (readContents(); !isAtEnd(); readContents()) {
    readValue(root);
    demand(root.tag > Tag.String, SaveFault.Type);
    addTo(SaveList.Roots, root.object.address);
  }
  demand(hasUsedAllExternals(), SaveFault.Reference);
  finishPending();
  scheduleCollector();
}

/** What could not be settled until every object had its contents: globals that were safe, and parked threads. */
function finishPending(): void {
  const count = sizeOf(SaveList.Pending);
  for (let pass = 0; pass < MAX_GLOBALS_DEPTH; pass++) {
    for (let index: usize = 0; index < count; index++) {
      const object = changetype<HeapObject>(wordIn(SaveList.Pending, index));
      if (object.kind == Tag.Table) inheritSafety(changetype<Table>(object));
      else if (pass == 0) adoptIfHeld(changetype<Thread>(object));
      else demand(isAdopted(changetype<Thread>(object)), SaveFault.Task);
    }
  }
}

function adoptIfHeld(thread: Thread): void {
  if (thread.taskState == TaskState.Held) adoptParkedTask(thread);
}

/** Globals are safe only under others that are, and those have to know their heirs. */
function inheritSafety(globals: Table): void {
  const parent = findMetamethod(globals.metatable, Metamethod.Index);
  if (globals.isSafeEnvironment || !parent.isTable || !parent.table.isSafeEnvironment) return;
  setSafeEnvironment(globals, true);
  addHeir(parent.table, globals);
}
