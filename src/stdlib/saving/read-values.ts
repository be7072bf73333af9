// Builds the objects of a graph, in the order in which `write-values.ts` has written them. It establishes all
// that the rest of the core takes for granted of an object, and promises nothing about what a slot holds.
//
// The collector is idle and does not run, so there are no barriers, and an object may lack its contents for a
// while. If the graph is refused the heap is left in that state, and the host puts an earlier copy back.

import { MAX_BUFFER_LENGTH, MAX_STRING_LENGTH } from "../../abi/limits";
import { HAS_IDENTITY, Item, SaveFault, SaveList, WITHOUT_CONTENTS } from "../../abi/save";
import { RecordFlag, ShapeKind, Tag } from "../../abi/tags";
import { copyBytes } from "../../heap/bytes";
import { Cell, Closure, Code, newClosure, Proto } from "../../heap/objects/closure";
import { HeapObject, newObject } from "../../heap/objects/object";
import { LuauRecord, newRecord, ShapeTable } from "../../heap/objects/record";
import { intern } from "../../heap/objects/string";
import { findField, Table } from "../../heap/objects/table";
import { newThread, Thread } from "../../heap/objects/thread";
import { newBuffer, newUserdata, PROXY_ID, Userdata } from "../../heap/objects/userdata";
import { Value, VALUE_SIZE } from "../../heap/objects/value";
import { vm } from "../../heap/state";
import { literal } from "../../heap/text";
import { Iteration } from "../string/patterns";
import {
  demand,
  expectValues,
  readAtMost,
  readByte,
  readCount,
  readDouble,
  readLong,
  readWord,
  refuse,
  take,
} from "./input";
import { addTo, sizeOf, wordIn } from "./lists";
import { introduceTable, readLayout, readSchema, readTable } from "./read-tables";
import { readThread } from "./read-threads";
import { isLuauFunction } from "./write-values";

@unmanaged
class Progress {
  /** How many objects have their contents. */
  filled: usize;
  externals: usize;
}

const progress = changetype<Progress>(memory.data(offsetof<Progress>(), 4));

export function beginValues(): void {
  progress.filled = progress.externals = 0;
}

/** Any value that a script can have. */
export function readValue(slot: Value): void {
  readItem(readByte(), slot, Tag.Buffer);
}

export function readValues(first: Value, count: i32): void {
  for (let index = 0; index < count; index++) readValue(first.plus(index));
}

export function readItem(item: i32, slot: Value, lastTag: Tag): void {
  switch (item) {
    case Item.Nil:
      return slot.setNil();
    case Item.False:
    case Item.True:
      return slot.setBoolean(item == Item.True);
    case Item.Number:
      return slot.setNumber(readDouble());
    case Item.Count:
      return slot.setNumber(f64(readCount()));
    case Item.Integer:
      return slot.setInteger(i64(readLong()));
    case Item.Vector:
      slot.payload = readLong();
      slot.tagWord = (u64(readWord()) << 32) | u64(Tag.Vector);
      return;
  }
  const object = objectFor(item);
  demand(i32(object.kind) <= lastTag, SaveFault.Type);
  slot.setObject(object);
}

export function readObject<T>(tag: Tag): T {
  return changetype<T>(objectOf(readByte(), tag));
}

export function readOptionalTable(): Table | null {
  const item = readByte();
  return item == Item.Nil ? null : changetype<Table>(objectOf(item, Tag.Table));
}

function objectOf(item: i32, tag: Tag): HeapObject {
  const object = objectFor(item);
  demand(i32(object.kind) == tag, SaveFault.Type);
  return object;
}

/** For what an introduction refers to. Only `expected` may be introduced there, which bounds the recursion. */
export function partOf(item: i32, expected: Item, tag: Tag): HeapObject {
  demand(item == Item.Known || (item & ~HAS_IDENTITY) == expected, SaveFault.Type);
  return objectOf(item, tag);
}

function objectFor(item: i32): HeapObject {
  if (item != Item.Known) return readIntroduction(item, null);
  const number = readCount();
  demand(usize(number) < sizeOf(SaveList.Objects), SaveFault.Reference);
  return changetype<HeapObject>(wordIn(SaveList.Objects, number) & ~WITHOUT_CONTENTS);
}

/** A table takes the place of `existing`, if there is one. */
export function readIntroduction(code: i32, existing: Table | null): HeapObject {
  const item = code & ~HAS_IDENTITY;
  const identity = code == item ? 0 : readWord();
  const object = item == Item.Table ? introduceTable(null, existing) : introduce(item);
  const isValue = item != Item.String && i32(object.kind) <= Tag.Buffer;
  if (isValue) object.hash = identity;
  else demand(code == item, SaveFault.Item);
  const isDescribed = item == Item.External && isValue;
  addTo(SaveList.Objects, object.address | (isDescribed ? usize(WITHOUT_CONTENTS) : 0));
  return object;
}

function introduce(item: Item): HeapObject {
  switch (item) {
    case Item.String: {
      const length = readAtMost(MAX_STRING_LENGTH, SaveFault.Count);
      return intern(take(length), length);
    }
    case Item.Buffer: {
      const length = readAtMost(MAX_BUFFER_LENGTH, SaveFault.Count);
      const bytes = take(length);
      const buffer = newBuffer(length);
      copyBytes(buffer.bytes, bytes, length);
      return buffer;
    }
    case Item.ShapeTable: {
      const schema = partOf(readByte(), Item.Schema, Tag.Shape);
      demand(schema.flags == ShapeKind.Schema, SaveFault.Type);
      return introduceTable(schema, null);
    }
    case Item.Record: {
      const shapeTable = changetype<ShapeTable>(partOf(readByte(), Item.ShapeTable, Tag.Table));
      demand(shapeTable.isRecordShape, SaveFault.Type);
      expectValues(shapeTable.schema.count);
      return newRecord(shapeTable.schema, shapeTable);
    }
    case Item.Closure: {
      const proto = changetype<Proto>(partOf(readByte(), Item.External, Tag.Proto));
      return newClosure(proto, vm.libraries, expectValues(proto.count));
    }
    case Item.Cell: {
      const cell = newObject<Cell>(Tag.Cell, offsetof<Cell>() + VALUE_SIZE);
      cell.location = cell.ownValue;
      return cell;
    }
    case Item.Proxy:
      return newUserdata(PROXY_ID, null);
    case Item.Thread:
      return newThread(vm.libraries);
    case Item.Wrapper:
      return newClosure(codeMadeBy("coroutine", "wrap"), vm.libraries, 1);
    case Item.Matcher:
      return newClosure(codeMadeBy("string", "gmatch"), vm.libraries, Iteration.Count);
    case Item.External:
      demand(progress.externals < sizeOf(SaveList.Externals), SaveFault.Reference);
      return changetype<HeapObject>(wordIn(SaveList.Externals, progress.externals++));
    case Item.Layout:
      return readLayout();
    case Item.Schema:
      return readSchema();
  }
  refuse(SaveFault.Item);
  return unreachable();
}

/** The builtin that all the closures of a library's function share. */
function codeMadeBy(library: string, factory: string): Code {
  const functions = findField(vm.libraries, literal(library)).table;
  return findField(functions, literal(factory)).closure.upvalues.closure.code;
}

/** Reads those of all the objects that have been introduced, and of all that those lead to. */
export function readContents(): void {
  for (; progress.filled < sizeOf(SaveList.Objects); progress.filled++) {
    const address = wordIn(SaveList.Objects, progress.filled);
    if (!(address & WITHOUT_CONTENTS)) fill(changetype<HeapObject>(address));
  }
}

export function hasUsedAllExternals(): bool {
  return progress.externals == sizeOf(SaveList.Externals);
}

function fill(object: HeapObject): void {
  switch (i32(object.kind)) {
    case Tag.Table:
      return readTable(changetype<Table>(object));
    case Tag.Record: {
      const record = changetype<LuauRecord>(object);
      if (readAtMost(1, SaveFault.Item)) record.flags = u8(RecordFlag.Unfinished);
      return readValues(record.fields, record.schema.count);
    }
    case Tag.Function:
      if (changetype<Closure>(object).isLuau) return readClosure(changetype<Closure>(object));
      return readBuiltinState(changetype<Closure>(object));
    case Tag.Cell:
      return readValue(changetype<Cell>(object).ownValue);
    case Tag.Userdata:
      changetype<Userdata>(object).metatable = readOptionalTable();
      return;
    case Tag.Thread:
      return readThread(changetype<Thread>(object));
    case Tag.Proto:
      return readProto(changetype<Proto>(object));
  }
}

function readClosure(closure: Closure): void {
  closure.environment = readObject<Table>(Tag.Table);
  closure.flags = u8(readAtMost(1, SaveFault.Function));
  for (let index = 0; index < i32(closure.count); index++) {
    const upvalue = closure.upvalues.plus(index);
    readItem(readByte(), upvalue, Tag.Cell);
    demand(closure.flags == 0 || upvalue.isNil, SaveFault.Function);
  }
}

function readBuiltinState(closure: Closure): void {
  const state = closure.upvalues;
  readValues(state, closure.count);
  if (closure.count == 1) return demand(state.tag == Tag.Thread, SaveFault.Function);
  const subject = state.plus(Iteration.Subject);
  const index = state.plus(Iteration.Index);
  const hasStrings = subject.isString && state.plus(Iteration.Source).isString;
  demand(hasStrings && index.isInteger, SaveFault.Function);
  demand(index.payload <= u64(subject.string.length) + 1, SaveFault.Function);
}

function readProto(proto: Proto): void {
  proto.home = readOptionalTable();
  for (let index = 0; index < proto.childCount; index++)
    demand(readObject<Proto>(Tag.Proto) == proto.child(index), SaveFault.Function);
  for (let position: i32; (position = readAtMost(proto.constantCount, SaveFault.Function));) {
    const constant = proto.constants.plus(position - 1);
    const closure = readObject<Closure>(Tag.Function);
    // It was an import, which has been resolved anew.
    if (!isLuauFunction(constant)) continue;
    demand(closure.code == constant.closure.code, SaveFault.Function);
    constant.setObject(closure);
  }
}
