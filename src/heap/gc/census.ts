// A list of everything that can be reached, for the host's tools. It leaves the collector's state alone, so it
// may be taken in any phase. What only a weak table refers to is on it too.

import { Tag, VALUE_TAG_COUNT } from "../../abi/tags";
import { Cell, Closure, Proto } from "../objects/closure";
import { Node } from "../objects/hash-part";
import { TYPE_METATABLES } from "../objects/metatables";
import { HeapObject } from "../objects/object";
import { LuauRecord } from "../objects/record";
import { Table } from "../objects/table";
import { saveThread, Thread, usedEnd } from "../objects/thread";
import { Userdata } from "../objects/userdata";
import { Value } from "../objects/value";
import { Phase, vm } from "../state";
import { shade } from "./marking";
import { ScratchStack } from "./pages";

const found = changetype<ScratchStack>(memory.data(offsetof<ScratchStack>(), 16));
/** Set in an object's colour while the list is being made. */
const LISTED: u8 = 0x80;
/** In a closure's flags. */
export const MOVED: u8 = 2;

/** Holds a `bool`. */
const IS_FOLLOWING = memory.data(1);

/** Strings, buffers, shapes and builtins are left out. The list lasts until `endCensus`. */
export function takeCensus(): ScratchStack {
  saveThread();
  visit(vm.mainThread);
  visit(vm.thread);
  visit(vm.registry);
  visitList(TYPE_METATABLES, VALUE_TAG_COUNT);
  for (let offset: usize = 0; offset < found.length; offset += sizeof<usize>()) {
    visitReferents(load<HeapObject>(found.data + offset));
  }
  for (let offset: usize = 0; offset < found.length; offset += sizeof<usize>()) {
    load<HeapObject>(found.data + offset).color &= ~LISTED;
  }
  return found;
}

/**
 * Has everything that refers to a closure with `MOVED` refer to the one in its environment, which takes on its
 * identity. See `interp/reloading.ts`.
 */
export function followMovedClosures(): void {
  store<bool>(IS_FOLLOWING, true);
  takeCensus();
  endCensus();
  store<bool>(IS_FOLLOWING, false);
}

export function endCensus(): void {
  found.release();
}

function visit(object: HeapObject | null): void {
  if (!object || object.color & LISTED) return;
  if (object.kind == Tag.String || object.kind == Tag.Buffer || object.kind == Tag.Builtin) return;
  object.color |= LISTED;
  found.push(object.address);
}

function visitList(list: usize, count: i32): void {
  for (let index = 0; index < count; index++) {
    visit(load<HeapObject | null>(list + usize(index) * sizeof<usize>()));
  }
}

function visitValues(first: Value, count: i32): void {
  for (let index = 0; index < count; index++) {
    const value = first.plus(index);
    if (value.isFunction) follow(value.address);
    if (value.isCollectable) visit(value.object);
  }
}

function follow(reference: usize): void {
  const closure = load<Closure>(reference);
  if (!load<bool>(IS_FOLLOWING) || closure.flags != MOVED) return;
  const successor = closure.environment.array.closure;
  successor.hash = closure.hash;
  store<Closure>(reference, successor);
  if (vm.phase == Phase.Marking) shade(successor);
}

function visitReferents(object: HeapObject): void {
  switch (i32(object.kind)) {
    case Tag.Table:
      return visitTable(changetype<Table>(object));
    case Tag.Record: {
      const record = changetype<LuauRecord>(object);
      visit(record.metatable);
      return visitValues(record.fields, record.schema.count);
    }
    case Tag.Function: {
      const closure = changetype<Closure>(object);
      visit(closure.code);
      visit(closure.environment);
      return visitValues(closure.upvalues, closure.count);
    }
    case Tag.Cell:
      return visitValues(changetype<Cell>(object).location, 1);
    case Tag.Userdata:
      return visit(changetype<Userdata>(object).metatable);
    case Tag.Thread: {
      const thread = changetype<Thread>(object);
      visit(thread.globals);
      visit(thread.resumer);
      visitValues(thread.error, 1);
      return visitValues(thread.stack, usedEnd(thread).slotsAbove(thread.stack));
    }
    case Tag.Proto: {
      const proto = changetype<Proto>(object);
      visit(proto.home);
      visitList(proto.children, proto.childCount);
      return visitValues(proto.constants, proto.constantCount);
    }
  }
}

function visitTable(table: Table): void {
  visit(table.metatable);
  visitValues(table.array, table.arraySize);
  if (!table.isDictionary) return visitValues(table.fieldAt(0), table.shape.count);
  const hash = table.hashPart;
  for (let index = 0; index < hash.size; index++) {
    const node = hash.nodeAt(index);
    // A key that has been removed keeps its node.
    if (node.keyTag == Tag.Function) follow(changetype<usize>(node) + offsetof<Node>("keyPayload"));
    if (node.value.isNil) continue;
    if (node.keyTag >= Tag.String) visit(node.keyObject);
    visitValues(node.value, 1);
  }
}
