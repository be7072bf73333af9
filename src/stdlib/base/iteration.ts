// `next`, `pairs` and `ipairs` as functions. A `for` loop over them walks the table by itself.

import { vm } from "../../heap/state";
import { findElement, Table } from "../../heap/objects/table";
import { Intrinsic, LOOP_CONTROL_REGISTERS, Tag, TRAVERSAL_END } from "../../abi/tags";
import { nextEntry, positionAfter } from "../../heap/objects/traversal";
import { Value } from "../../heap/objects/value";
import { enterBuiltin, maySkipFrame } from "../../interp/calls";
import {
  argument,
  checkInt,
  checkTable,
  defineFunction,
  newBuiltinClosure,
  push,
  returnNil,
} from "../api";

export function defineNext(globals: Table): void {
  defineFunction(globals, "next", next, Intrinsic.Next);
}

export function defineIterators(globals: Table): void {
  const ipairsIterator = newBuiltinClosure(null, nextElement, 0, Intrinsic.IpairsNext);
  const ipairsFunction = defineFunction(globals, "ipairs", ipairs, Intrinsic.Ipairs, 1);
  ipairsFunction.upvalues.setObject(ipairsIterator);
  ipairsFunction.code.entry = enterPairs.index;
  const pairsIterator = newBuiltinClosure(null, next, 0, Intrinsic.Next);
  const pairsFunction = defineFunction(globals, "pairs", pairs, Intrinsic.Pairs, 1);
  pairsFunction.upvalues.setObject(pairsIterator);
  pairsFunction.code.entry = enterPairs.index;
}

/** Most loops begin with a call of `pairs` or `ipairs`, which needs no frame if it is given a table. */
function enterPairs(callee: Value, count: i32): i32 {
  const end = callee.plus(LOOP_CONTROL_REGISTERS);
  if (count == 0 || !callee.plus(1).isTable || !maySkipFrame() || end.address > vm.stackLimit)
    return enterBuiltin(callee, count);
  const closure = callee.closure;
  callee.set(closure.upvalues);
  callee.plus(2).setBits(i32(closure.code.count) == Intrinsic.Ipairs ? Tag.Number : Tag.Nil, 0);
  return LOOP_CONTROL_REGISTERS;
}

function next(): i32 {
  const table = checkTable(1);
  const position = positionAfter(table, argument(2));
  if (nextEntry(table, position, vm.top) == TRAVERSAL_END) return returnNil();
  vm.top = vm.top.plus(2);
  return 2;
}

function nextElement(): i32 {
  const index = checkInt(2) + 1;
  const element = findElement(checkTable(1), index);
  if (element.isNil) return 0;
  push().setNumber(index);
  push().set(element);
  return 2;
}

function pairs(): i32 {
  pushIteratorAndTable();
  push().setNil();
  return 3;
}

function ipairs(): i32 {
  pushIteratorAndTable();
  push().setNumber(0);
  return 3;
}

/** @inline */
function pushIteratorAndTable(): void {
  const table = checkTable(1);
  push().set(vm.frame.closure.upvalues);
  push().setTable(table);
}
