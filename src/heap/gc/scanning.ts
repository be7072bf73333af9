// Who refers to whom. `verifier.ts` checks the outcome by other means.

import {
  defer,
  deferNode,
  deferValues,
  expectBreadth,
  hasDeferredLeft,
  markDeferredPages,
  shouldDefer,
} from "./deferral";
import { clearGranules } from "../bytes";
import { Cell, Closure, Code, Proto } from "../objects/closure";
import { killKey } from "./dead-keys";
import { EMPTY_HASH, Node } from "../objects/hash-part";
import { hasPiecesLeft, isLarge, scanLater, scanPiece } from "./large-tables";
import { FIXED_SHAPE_COUNT } from "../../abi/limits";
import { markBlock } from "./mark-bits";
import { dirtyThreads, grayObjects, markObject, shade } from "./marking";
import { TYPE_METATABLES } from "../objects/metatables";
import { NAME_COUNT, NAMES } from "../objects/names";
import { HeapObject } from "../objects/object";
import { isBeyondCaches, prefetchObjects } from "./prefetching";
import { LuauRecord, Schema, ShapeTable } from "../objects/record";
import { FIXED_SHAPES, Shape } from "../objects/shape";
import { pendingError, vm } from "../state";
import { BYTE_STRINGS } from "../objects/string";
import { Table } from "../objects/table";
import { ShapeKind, Tag, VALUE_TAG_COUNT } from "../../abi/tags";
import { saveThread, Thread, usedEnd } from "../objects/thread";
import { Userdata } from "../objects/userdata";
import { Value, VALUE_SIZE } from "../objects/value";
import { rememberWeakTable, Weakness, weaknessOf } from "./weak-tables";

/** The work, in bytes scanned, that any object counts for. */
export const OBJECT_WORK: usize = 32;
/** A thread also has two blocks, and slots to clear. */
const THREAD_WORK: usize = 128;
/** The cache misses of so many dirty threads are served together. */
const THREAD_BATCH_SIZE: usize = 16 * sizeof<usize>();

export function markRoots(): void {
  shade(vm.mainThread);
  shade(vm.thread);
  shade(vm.registry);
  markOptional(vm.methodName);
  markValues(pendingError, 1);
  markList(NAMES, NAME_COUNT);
  markList(BYTE_STRINGS, 256);
  markList(TYPE_METATABLES, VALUE_TAG_COUNT);
  markList(FIXED_SHAPES, FIXED_SHAPE_COUNT);
}

/** Scans gray objects until none is left or `budget` is spent. Returns the work done. */
export function scanGrayObjects(budget: usize): usize {
  let work: usize = 0;
  while (work < budget) {
    if (grayObjects.length == 0) {
      if (hasPiecesLeft()) work += scanPiece();
      else if (vm.roundThreadsSize != 0) work += rescanThreads();
      else if (hasDeferredLeft()) work += markDeferredPages();
      else break;
      continue;
    }
    const object = changetype<HeapObject>(grayObjects.pop());
    work += OBJECT_WORK;
    if (object.kind == Tag.Table) work += scanTable(changetype<Table>(object));
    else if (object.kind == Tag.Record) work += scanRecord(changetype<LuauRecord>(object));
    else work += scanOther(object);
  }
  return work;
}

/** Takes some of the round's threads, which are the first of the dirty ones. Returns the work done. */
function rescanThreads(): usize {
  const end = dirtyThreads.data + vm.roundThreadsSize;
  const start = end - min(vm.roundThreadsSize, THREAD_BATCH_SIZE);
  vm.roundThreadsSize -= end - start;
  if (isBeyondCaches() && vm.roundThreadsSize != 0) {
    prefetchObjects(start, end);
    expectBreadth();
  }
  let work: usize = 0;
  for (let at = end; at > start;) {
    at -= sizeof<usize>();
    const thread = load<Thread>(at);
    store<usize>(at, dirtyThreads.pop());
    thread.isDirty = false;
    work += scanThread(thread);
  }
  return work;
}

function scanOther(object: HeapObject): usize {
  switch (i32(object.kind)) {
    case Tag.Function: {
      const closure = changetype<Closure>(object);
      markObject(closure.code);
      markObject(closure.environment);
      return scanValues(closure.upvalues, closure.count);
    }
    case Tag.Cell:
      return scanValues(changetype<Cell>(object).location, 1);
    case Tag.Thread:
      return scanThread(changetype<Thread>(object));
    case Tag.Userdata:
      markOptional(changetype<Userdata>(object).metatable);
      return 0;
    case Tag.Proto:
      return scanProto(changetype<Proto>(object));
    case Tag.Builtin:
      markOptional(changetype<Code>(object).name);
      return 0;
    case Tag.Shape:
      scanShape(changetype<Shape>(object));
      return 0;
    default:
      return 0;
  }
}

function markOptional(object: HeapObject | null): void {
  if (object) markObject(object);
}

function markList(list: usize, count: i32): void {
  for (let index = 0; index < count; index++) {
    markOptional(load<HeapObject | null>(list + usize(index) * sizeof<usize>()));
  }
}

/** @inline */
function markValues(first: Value, count: i32): usize {
  const end = first.plus(count);
  for (let value = first; value != end; value = value.plus(1)) {
    if (value.isCollectable) markObject(value.object);
  }
  return usize(count) * VALUE_SIZE;
}

/** @inline */
function scanRecord(record: LuauRecord): usize {
  markObject(record.schema);
  const shapeTable = record.metatable;
  if (shapeTable) markObject(shapeTable);
  return scanValues(record.fields, record.schema.count);
}

/** @inline */
function scanTable(table: Table): usize {
  markObject(table.shape);
  if (table.isRecordShape) shade(changetype<ShapeTable>(table).schema);
  if (table.arraySize != 0) markBlock(table.array.address);
  if (table.storage != table.inlineStorage && table.hashPart != EMPTY_HASH)
    markBlock(table.storage);

  let weakness = Weakness.None;
  const metatable = table.metatable;
  if (metatable) {
    markObject(metatable);
    weakness = weaknessOf(metatable);
    if (weakness != Weakness.None) rememberWeakTable(table, weakness);
  }

  if (isLarge(table)) {
    scanLater(table, weakness);
    return 0;
  }
  let work: usize = 0;
  if (table.isDictionary)
    work += scanNodes(table.hashPart.nodeAt(0), table.hashPart.size, weakness);
  if (!(weakness & Weakness.Values)) {
    if (table.arraySize != 0) work += scanValues(table.array, table.arraySize);
    work += scanValues(table.fieldAt(0), table.shape.count);
  }
  return work;
}

/** @inline */
export function scanValues(first: Value, count: i32): usize {
  if (!shouldDefer(count)) return markValues(first, count);
  deferValues(first, count);
  return usize(count) * VALUE_SIZE;
}

export function scanNodes(first: Node, count: i32, weakness: Weakness): usize {
  const size = usize(count) * offsetof<Node>();
  const defers = weakness == Weakness.None && shouldDefer(count);
  for (let address = first.address; address != first.address + size; address += offsetof<Node>()) {
    const node = changetype<Node>(address);
    const hasObjectKey = node.keyTag >= Tag.String;
    if (node.value.isNil) {
      if (hasObjectKey) killKey(node);
      continue;
    }
    if (defers) {
      deferNode(node);
      continue;
    }
    if (hasObjectKey && !(weakness & Weakness.Keys)) markObject(node.keyObject);
    if (node.value.isCollectable && !(weakness & Weakness.Values)) markObject(node.value.object);
  }
  return size;
}

export function scanThread(thread: Thread): usize {
  if (thread == vm.thread) saveThread();
  markBlock(thread.stack.address);
  markBlock(thread.frames.address);
  shade(thread.globals);
  markOptional(thread.resumer);
  const timer = thread.timer;
  if (timer && shouldDefer(1)) defer(Tag.Table, timer);
  else markOptional(timer);
  markValues(thread.error, 1);
  for (let cell = thread.openCells; cell; cell = cell!.nextOpen) shade(cell);
  const end = usedEnd(thread);
  clearGranules(end.address, thread.stackEnd.address - end.address);
  return THREAD_WORK + scanValues(thread.stack, end.slotsAbove(thread.stack));
}

function scanProto(proto: Proto): usize {
  markBlock(proto.instructions.address);
  markOptional(proto.name);
  shade(proto.chunkName);
  markOptional(proto.home);
  markList(proto.children, proto.childCount);
  let work = markValues(proto.constants, proto.constantCount);
  for (let seen = proto.observations; seen; seen = seen!.nextInProto, work += OBJECT_WORK) {
    markBlock(changetype<usize>(seen));
    shade(seen.subject);
  }
  return work;
}

function scanShape(shape: Shape): void {
  markOptional(shape.parent);
  markOptional(shape.key);
  if (shape.flags == ShapeKind.Schema) shade(changetype<Schema>(shape).name);
  const layout = shape.layout;
  if (layout && layout != EMPTY_HASH) markBlock(layout.address);
  shape.nextScanned = vm.scannedShapes;
  vm.scannedShapes = shape;
}
