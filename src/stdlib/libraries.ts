import { typeMetatable } from "../heap/objects/metatables";
import { vm } from "../heap/state";
import { setFrozen, setSafeEnvironment, Table } from "../heap/objects/table";
import { TRAVERSAL_END, VALUE_TAG_COUNT } from "../abi/tags";
import { nextEntry } from "../heap/objects/traversal";
import { Value } from "../heap/objects/value";
import { defineField, defineFunction, makeRoomForLibrary } from "./api";
import { openBase } from "./base/base";
import { openBit32 } from "./bit32";
import { openBuffer } from "./buffer";
import { openCoroutine } from "./coroutine";
import { openDebug } from "./debug";
import { collectGarbage } from "./base/garbage";
import { openInteger } from "./integer/integer";
import { openMath } from "./math/math";
import { openOs } from "./os/os";
import { openString } from "./string/string";
import { openTable } from "./table/table";
import { openUtf8 } from "./utf8";
import { openVector } from "./vector";

/** In upstream's order, which decides the order of traversal of the globals. */
export function openLibraries(): void {
  makeRoomForLibrary(vm.mainThread.globals);
  openBase();
  openCoroutine();
  openTable();
  openOs();
  openString();
  openMath();
  openDebug();
  openUtf8();
  openBit32();
  openBuffer();
  openVector();
  openInteger();
  // The host fills this in. Its place among the globals is kept, for the order of traversal.
  defineField(vm.mainThread.globals, "loadstring");
  defineFunction(vm.mainThread.globals, "collectgarbage", collectGarbage);
}

const entry = changetype<Value>(memory.data(32, 16));

/** Makes the global table, the tables in it and the metatables of types read-only. */
export function freezeLibraries(globals: Table): void {
  for (
    let position = nextEntry(globals, 0, entry);
    position != TRAVERSAL_END;
    position = nextEntry(globals, position, entry)
  ) {
    if (entry.plus(1).isTable) setFrozen(entry.plus(1).table, true);
  }
  for (let tag = 0; tag < VALUE_TAG_COUNT; tag++) {
    const metatable = typeMetatable(tag);
    if (metatable) setFrozen(metatable, true);
  }
  setFrozen(globals, true);
  setSafeEnvironment(globals, true);
}
