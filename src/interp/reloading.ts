// What a reload does to closures (`vm/reload`). Nothing is running meanwhile, but the collector may be marking.
//
// Whoever holds a closure is to get the new function, and objects never move. So a closure is overwritten
// with its successor. If it has no room for that one's upvalues, it becomes a forwarder: its code is a
// builtin that hands each call over, without a frame, to the closure in its environment. Unless the
// host holds it, all references are then moved to that one, so that calls can be inlined again.

import { Tag } from "../abi/tags";
import { cellSizeOf } from "../heap/gc/allocator";
import { MOVED } from "../heap/gc/census";
import { barrier, rangeBarrier } from "../heap/gc/marking";
import { Cell, Closure, newClosure } from "../heap/objects/closure";
import { HeapObject, newObject } from "../heap/objects/object";
import { newTable } from "../heap/objects/table";
import { moveValuesDown, Value, VALUE_SIZE } from "../heap/objects/value";
import { newBuiltin } from "./embedding";

/** Returns whether `followMovedClosures` is due. */
export function overwriteClosure(closure: Closure, successor: Closure, mayMove: bool): bool {
  const size = offsetof<Closure>() + usize(successor.count) * VALUE_SIZE;
  if (size <= cellSizeOf(closure.address)) {
    closure.code = successor.code;
    closure.environment = successor.environment;
    closure.count = successor.count;
    moveValuesDown(closure.upvalues, successor.upvalues, successor.count);
  } else {
    const holder = newTable(1, 0);
    holder.array.setObject(successor);
    const forwarder = newBuiltin(null, 0);
    forwarder.entry = enterForwarder.index;
    closure.code = forwarder;
    closure.environment = holder;
    closure.count = 0;
    if (mayMove) closure.flags = MOVED;
  }
  barrier(closure, closure.code);
  barrier(closure, closure.environment);
  rangeBarrier(closure, closure.upvalues, closure.count);
  return closure.flags == MOVED;
}

/** The closure that does a forwarder's work. Any other does its own. */
export function targetOf(closure: Closure): Closure {
  return closure.code.entry == enterForwarder.index ? closure.environment.array.closure : closure;
}

function enterForwarder(callee: Value, argumentCount: i32): i32 {
  callee.set(callee.closure.environment.array);
  return call_indirect<i32>(callee.closure.code.entry, callee, argumentCount);
}

export function cloneClosure(closure: Closure): Closure {
  const clone = newClosure(closure.code, closure.environment, closure.count);
  moveValuesDown(clone.upvalues, closure.upvalues, closure.count);
  return clone;
}

export function newClosedCell(value: Value): Cell {
  const cell = newObject<Cell>(Tag.Cell, offsetof<Cell>() + VALUE_SIZE);
  cell.location = value;
  cell.nextOpen = null;
  cell.close();
  return cell;
}

/** For when the host has stored a reference in an object that is not new. */
export function noteReference(owner: HeapObject, referent: HeapObject): void {
  barrier(owner, referent);
}
