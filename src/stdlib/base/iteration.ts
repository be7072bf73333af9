// `next`, `pairs` and `ipairs` as functions. A `for` loop over them walks the table by itself.

import { vm } from "../../heap/state";
import { findElement, Table } from "../../heap/objects/table";
import { Intrinsic, TRAVERSAL_END } from "../../abi/tags";
import { nextEntry, positionAfter } from "../../heap/objects/traversal";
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
  defineFunction(globals, "ipairs", ipairs, Intrinsic.Ipairs, 1).upvalues.setObject(ipairsIterator);
  const pairsIterator = newBuiltinClosure(null, next, 0, Intrinsic.Next);
  defineFunction(globals, "pairs", pairs, Intrinsic.Pairs, 1).upvalues.setObject(pairsIterator);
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
