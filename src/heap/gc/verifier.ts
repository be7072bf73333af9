// Checks a finished marking, in stress mode: a walk of its own from the threads must find every
// object sound and marked. An object that is not was hidden from the collector, by a missing barrier
// or by compiled code that did not write a register back.

import { cellSizeOf } from "./allocator";
import { Cell, Closure, Proto } from "../objects/closure";
import { EMPTY_HASH, findKey } from "../objects/hash-part";
import { reportCorruption } from "../host";
import { GRANULE } from "../../abi/limits";
import { isBlockMarked } from "./mark-bits";
import { isMarked } from "./marking";
import { HeapObject } from "../objects/object";
import { PAGE_SIZE, ScratchStack } from "./pages";
import { LuauRecord, Schema, ShapeTable } from "../objects/record";
import { Shape } from "../objects/shape";
import { vm } from "../state";
import { Table } from "../objects/table";
import { ShapeKind, Tag } from "../../abi/tags";
import { appendLiteral, beginText, text } from "../text";
import { Thread } from "../objects/thread";
import { Userdata } from "../objects/userdata";
import { Value, VALUE_SIZE } from "../objects/value";

/** Everything found so far. While it is listed here an object has the colour `VISITED`. */
const found = changetype<ScratchStack>(memory.data(offsetof<ScratchStack>(), 16));
const VISITED: u8 = 4;
const key = changetype<Value>(memory.data(16, 16));

export function verifyMarks(): void {
  visit(vm.mainThread, Tag.Thread);
  visit(vm.thread, Tag.Thread);
  visit(vm.registry, Tag.Table);
  for (let offset: usize = 0; offset < found.length; offset += sizeof<usize>()) {
    verifyObject(load<HeapObject>(found.data + offset));
  }
  while (found.length != 0) changetype<HeapObject>(found.pop()).color = vm.black;
}

/** @inline */
function expect(condition: bool, problem: string, address: usize): void {
  if (!condition) fail(problem, address);
}

function fail(problem: string, address: usize): void {
  const start = beginText();
  appendLiteral(problem);
  reportCorruption(text.data + start, problem.length, address);
}

function verifyBlock(block: usize, size: usize): void {
  const isInHeap = block > __heap_base && block / PAGE_SIZE < vm.pageCount;
  expect(isInHeap && block % GRANULE == 0, "a reference points outside the heap", block);
  expect(isBlockMarked(block), "a reachable cell is not marked", block);
  expect(size <= cellSizeOf(block), "a cell is too small for its contents", block);
}

function visit(object: HeapObject | null, kind: Tag): void {
  if (!object) return;
  verifyBlock(object.address, offsetof<HeapObject>());
  expect(object.kind == kind, "a reference and its object disagree on the type", object.address);
  if (kind == Tag.String || object.color == VISITED) return;
  expect(isMarked(object), "a reachable object has the wrong colour", object.address);
  object.color = VISITED;
  found.push(object.address);
}

function visitValues(first: Value, count: i32): void {
  for (let index = 0; index < count; index++) {
    const value = first.plus(index);
    expect(u32(value.tag) <= u32(Tag.Cell), "a value has no valid tag", value.address);
    if (value.isCollectable) visit(value.object, value.tag);
  }
}

function verifyObject(object: HeapObject): void {
  if (object.kind == Tag.Table) {
    verifyTable(changetype<Table>(object));
  } else if (object.kind == Tag.Record) {
    verifyRecord(changetype<LuauRecord>(object));
  } else if (object.kind == Tag.Thread) {
    verifyThread(changetype<Thread>(object));
  } else if (object.kind == Tag.Proto) {
    verifyProto(changetype<Proto>(object));
  } else if (object.kind == Tag.Function) {
    const closure = changetype<Closure>(object);
    visit(closure.code, closure.isLuau ? Tag.Proto : Tag.Builtin);
    visit(closure.environment, Tag.Table);
    visitValues(closure.upvalues, closure.count);
  } else if (object.kind == Tag.Cell) {
    visitValues(changetype<Cell>(object).location, 1);
  } else if (object.kind == Tag.Userdata) {
    visit(changetype<Userdata>(object).metatable, Tag.Table);
  } else if (object.kind == Tag.Shape) {
    const shape = changetype<Shape>(object);
    visit(shape.parent, Tag.Shape);
    visit(shape.key, Tag.String);
    if (shape.flags == ShapeKind.Schema) visit(changetype<Schema>(shape).name, Tag.String);
    if (shape.layout && shape.layout != EMPTY_HASH) verifyBlock(shape.layout!.address, 0);
  }
}

function verifyRecord(record: LuauRecord): void {
  const schema = record.schema;
  visit(schema, Tag.Shape);
  visit(record.metatable, Tag.Table);
  const shape = changetype<ShapeTable | null>(record.metatable);
  const isOfShape = !shape || (shape.isRecordShape && shape.schema == schema);
  expect(isOfShape, "a record and its shape disagree on the fields", record.address);
  verifyBlock(record.address, offsetof<LuauRecord>() + usize(schema.count) * VALUE_SIZE);
  visitValues(record.fields, schema.count);
}

function verifyTable(table: Table): void {
  if (table.isRecordShape) visit(changetype<ShapeTable>(table).schema, Tag.Shape);
  visit(table.shape, Tag.Shape);
  visit(table.metatable, Tag.Table);
  if (table.arraySize != 0) verifyBlock(table.array.address, usize(table.arraySize) * VALUE_SIZE);
  visitValues(table.array, table.arraySize);

  if (!table.isDictionary) {
    const size = usize(table.count) * VALUE_SIZE;
    if (table.storage == table.inlineStorage) verifyBlock(table.address, offsetof<Table>() + size);
    else verifyBlock(table.storage, size);
    expect(table.shape.count <= table.count, "a table has no room for its fields", table.address);
    visitValues(table.fieldAt(0), table.shape.count);
    return;
  }
  const hash = table.hashPart;
  if (hash != EMPTY_HASH) verifyBlock(hash.address, hash.nodeAt(hash.size).address - hash.address);
  for (let index = 0; index < hash.size; index++) {
    const node = hash.nodeAt(index);
    if (node.value.isNil) continue;
    node.copyKeyTo(key);
    visitValues(key, 1);
    visitValues(node.value, 1);
    expect(findKey(hash, key) == node.value, "a key is not in its ring", table.address);
  }
}

function verifyThread(thread: Thread): void {
  verifyBlock(thread.stack.address, thread.stackEnd.address - thread.stack.address);
  verifyBlock(thread.frames.address, 0);
  visit(thread.globals, Tag.Table);
  visit(thread.resumer, Tag.Thread);
  visit(thread.timer, Tag.Table);
  visitValues(thread.error, 1);
  visitValues(thread.stack, thread.stackEnd.slotsAbove(thread.stack));
  for (let cell = thread.openCells; cell; cell = cell!.nextOpen) visit(cell, Tag.Cell);
  for (let frame = thread.frame; frame != thread.frames; frame = frame.plus(-1)) {
    expect(frame.base.plus(-1).isFunction, "a frame has no function", thread.address);
  }
}

function verifyProto(proto: Proto): void {
  verifyBlock(proto.instructions.address, 0);
  visit(proto.name, Tag.String);
  visit(proto.chunkName, Tag.String);
  visit(proto.home, Tag.Table);
  visitValues(proto.constants, proto.constantCount);
  for (let index = 0; index < proto.childCount; index++) visit(proto.child(index), Tag.Proto);
  for (let seen = proto.observations; seen; seen = seen!.nextInProto) {
    verifyBlock(changetype<usize>(seen), 0);
    visit(seen.subject, seen.subject.kind);
  }
}
