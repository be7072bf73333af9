// Writes a graph breadth first, so that no depth of data is too much for the host's stack. An object is
// introduced where it is first met, with just what it takes to allocate it. Its contents follow in its turn.

import {
  HAS_IDENTITY,
  Item,
  SavedTableFlag,
  SaveList,
  SaveMark,
  WITHOUT_CONTENTS,
} from "../../abi/save";
import { ShapeKind, Tag } from "../../abi/tags";
import { traceOf } from "../../heap/gc/dead-keys";
import { Cell, Closure, Proto } from "../../heap/objects/closure";
import { HashPart, Node } from "../../heap/objects/hash-part";
import { HeapObject } from "../../heap/objects/object";
import { LuauRecord, Schema, ShapeTable } from "../../heap/objects/record";
import { Shape } from "../../heap/objects/shape";
import { LuauString } from "../../heap/objects/string";
import { Table } from "../../heap/objects/table";
import { Thread } from "../../heap/objects/thread";
import { Buffer, Userdata } from "../../heap/objects/userdata";
import { Value, Z_OFFSET } from "../../heap/objects/value";
import { targetOf } from "../../interp/reloading";
import { addTo, wordIn } from "./lists";
import {
  beginNumbering,
  giveNumber,
  hasMark,
  numberInSave,
  objectCount,
  WORDS_PER_OBJECT,
} from "./numbering";
import { writeByte, writeBytes, writeCount, writeDouble, writeLong, writeWord } from "./output";
import { writeThread } from "./write-threads";

@unmanaged
class Progress {
  /** How many objects have had their contents written. */
  written: usize;
  /** The number of the one that is having them written, or -1. */
  holder: i32;
}

const progress = changetype<Progress>(memory.data(offsetof<Progress>(), 4));
const key = changetype<Value>(memory.data(offsetof<Value>(), 16));

export function beginSave(): void {
  progress.written = 0;
  progress.holder = -1;
  beginNumbering();
}

export function writeNumber(number: f64): void {
  const count = u32(number);
  const isCount = reinterpret<u64>(f64(count)) == reinterpret<u64>(number);
  writeByte(isCount ? Item.Count : Item.Number);
  if (isCount) writeCount(count);
  else writeDouble(number);
}

export function writeValue(value: Value): void {
  if (value.isCollectable) return saveObject(value.object);
  if (value.isNumber) return writeNumber(value.number);
  if (value.isNil) return writeByte(Item.Nil);
  if (value.isBoolean) return writeByte(value.isTruthy ? Item.True : Item.False);
  writeByte(value.isVector ? Item.Vector : Item.Integer);
  writeLong(value.payload);
  if (value.isVector) writeWord(load<u32>(value.address, Z_OFFSET));
}

export function writeValues(first: Value, count: i32): void {
  for (let index = 0; index < count; index++) writeValue(first.plus(index));
}

export function writeList(first: Value, count: i32): void {
  writeCount(count);
  writeValues(first, count);
}

/** Writes a reference, in which null is nil. */
export function saveObject(object: HeapObject | null): void {
  if (!object) return writeByte(Item.Nil);
  const number = numberInSave(object);
  if (number < 0) return introduce(object);
  writeByte(Item.Known);
  writeCount(number);
}

function itemFor(object: HeapObject): Item {
  switch (i32(object.kind)) {
    case Tag.String:
      return Item.String;
    case Tag.Buffer:
      return hasMark(object, SaveMark.External) ? Item.External : Item.Buffer;
    case Tag.Table:
      if (hasMark(object, SaveMark.External)) return Item.External;
      return changetype<Table>(object).isRecordShape ? Item.ShapeTable : Item.Table;
    case Tag.Record:
      return Item.Record;
    case Tag.Function:
      return itemForFunction(closureIn(object));
    case Tag.Cell:
      return Item.Cell;
    case Tag.Userdata:
      return changetype<Userdata>(object).isProxy ? Item.Proxy : Item.External;
    case Tag.Thread:
      return Item.Thread;
    case Tag.Shape:
      return object.flags == ShapeKind.Schema ? Item.Schema : Item.Layout;
    default:
      return Item.External;
  }
}

/** One that a reload has made a forwarder is saved as the closure that it stands for. */
function closureIn(object: HeapObject): Closure {
  return targetOf(changetype<Closure>(object));
}

/** Two builtins have closures with a state of their own, and they have no names. */
function itemForFunction(closure: Closure): Item {
  if (closure.isLuau) return Item.Closure;
  if (closure.code.name || closure.count == 0) return Item.External;
  return closure.upvalues.tag == Tag.Thread ? Item.Wrapper : Item.Matcher;
}

function introduce(object: HeapObject): void {
  const item = itemFor(object);
  const hasIdentity = object.hash != 0 && item != Item.String;
  writeByte(hasIdentity ? item | HAS_IDENTITY : item);
  if (hasIdentity) writeWord(object.hash);
  writeIntroduction(item, object);
  const isDescribed = item == Item.External && object.kind != Tag.Proto;
  giveNumber(object, isDescribed ? usize(WITHOUT_CONTENTS) : 0, progress.holder);
}

function writeIntroduction(item: Item, object: HeapObject): void {
  switch (item) {
    case Item.String:
      return writeBytes(
        changetype<LuauString>(object).bytes,
        changetype<LuauString>(object).length,
      );
    case Item.Buffer:
      return writeBytes(changetype<Buffer>(object).bytes, changetype<Buffer>(object).length);
    case Item.ShapeTable:
      saveObject(changetype<ShapeTable>(object).schema);
    // Falls through.
    case Item.Table:
      return saveObject(layoutOfTable(changetype<Table>(object)));
    case Item.Record:
      return saveObject(changetype<LuauRecord>(object).metatable);
    case Item.Closure:
      return saveObject(closureIn(object).code);
    case Item.External:
      return addTo(SaveList.Externals, object.address);
    case Item.Layout:
      return writeSteps(changetype<Shape>(object), 0);
    case Item.Schema: {
      const schema = changetype<Schema>(object);
      saveObject(schema.name);
      writeByte(i32(schema.isPositional));
      return writeSteps(schema.parent!, 0);
    }
  }
}

function layoutOfTable(table: Table): Shape | null {
  if (table.isDictionary) return null;
  return table.isFrozen ? table.shape.parent : table.shape;
}

/** The room that the root has, and then each step from there: a key, or nil where the array part has grown. */
function writeSteps(shape: Shape, later: i32): void {
  const parent = shape.parent;
  if (parent) {
    writeSteps(parent, later + 1);
    saveObject(shape.key);
  } else {
    writeCount(shape.hashSize);
    writeCount(later);
  }
}

/** Writes those of all the objects that have been introduced, and of all that those lead to. */
export function saveContents(): void {
  for (; progress.written < objectCount(); progress.written++) {
    const address = wordIn(SaveList.Objects, progress.written * WORDS_PER_OBJECT);
    progress.holder = i32(progress.written);
    if (!(address & WITHOUT_CONTENTS)) writeContents(changetype<HeapObject>(address));
  }
  progress.holder = -1;
}

function writeContents(object: HeapObject): void {
  switch (i32(object.kind)) {
    case Tag.Table:
      return writeTable(changetype<Table>(object));
    case Tag.Record: {
      const record = changetype<LuauRecord>(object);
      writeByte(i32(record.flags != 0));
      return writeValues(record.fields, record.schema.count);
    }
    case Tag.Function:
      return writeClosure(closureIn(object));
    case Tag.Cell:
      return writeValue(changetype<Cell>(object).location);
    case Tag.Userdata:
      return saveObject(changetype<Userdata>(object).metatable);
    case Tag.Thread:
      return writeThread(changetype<Thread>(object));
    case Tag.Proto:
      return writeProto(changetype<Proto>(object));
  }
}

function writeTable(table: Table): void {
  writeByte(
    (table.isFrozen ? SavedTableFlag.Frozen : 0) |
      (table.isSafeEnvironment ? SavedTableFlag.Safe : 0),
  );
  saveObject(table.metatable);
  writeList(table.array, table.arraySize);
  if (table.arraySize > 0) writeCount(table.boundary);
  if (table.isDictionary) writeHashPart(table.hashPart);
  else writeValues(table.fieldAt(0), table.shape.count);
}

function writeHashPart(hash: HashPart): void {
  writeCount(hash.size);
  writeCount(hash.searched);
  for (let index = 0; index < hash.size; index++) writeNode(hash.nodeAt(index));
}

/** A key that has no value is written as the collector would leave it, so that its object is not saved. */
function writeNode(node: Node): void {
  const tag = node.keyTag;
  if (tag == Tag.DeadKey) return writeRemovedKey(node.keyZ, node.keyPayload);
  if (tag >= Tag.String && node.value.isNil)
    return writeRemovedKey(node.keyObject.hash, traceOf(node.keyObject));
  node.copyKeyTo(key);
  writeValue(key);
  if (tag != Tag.Nil) writeValue(node.value);
}

function writeRemovedKey(hash: u32, trace: u64): void {
  writeByte(Item.RemovedKey);
  writeWord(hash);
  writeCount(u32(trace));
  if (trace != 0) writeWord(u32(trace >> 32));
}

function writeClosure(closure: Closure): void {
  if (closure.isLuau) {
    saveObject(closure.environment);
    writeByte(i32(closure.flags != 0));
  }
  writeValues(closure.upvalues, closure.count);
}

/** Its bytecode is the host's to save. Running it changes nothing but the closures among its constants. */
function writeProto(proto: Proto): void {
  saveObject(proto.home);
  for (let index = 0; index < proto.childCount; index++) saveObject(proto.child(index));
  for (let index = 0; index < proto.constantCount; index++) {
    const constant = proto.constants.plus(index);
    if (!isLuauFunction(constant)) continue;
    writeCount(index + 1);
    writeValue(constant);
  }
  writeCount(0);
}

export function isLuauFunction(value: Value): bool {
  return value.isFunction && value.closure.isLuau;
}
