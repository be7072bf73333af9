// `table.find`, `table.foreach` and `table.foreachi`, which may call Luau code for each entry.

import { Metamethod, Tag, TRAVERSAL_END } from "../../abi/tags";
import { watchTurn } from "../../heap/clock";
import { metamethodOf } from "../../heap/objects/metatables";
import { findElement, Table, tableLength } from "../../heap/objects/table";
import { nextEntry, positionAfter } from "../../heap/objects/traversal";
import { rawEquals, Value } from "../../heap/objects/value";
import { vm } from "../../heap/state";
import { equalityHandler } from "../../interp/instructions/comparison";
import {
  argument,
  argumentError,
  chargeElements,
  checkAny,
  checkTable,
  checkTag,
  optionalInt,
  push,
  returnNil,
  returnNumber,
  returnValue,
} from "../api";
import { callBackWith, takeResult } from "../callbacks";

/** The positions in their frames, which saves have. */
export enum Slot {
  Table = 1,
  /** The value to find, or the function to call. */
  Subject,
  /** The key of the entry that is being looked at. */
  Key,
  Value,
  /** For `foreachi`, the length at the start. */
  Length,
}

export function find(): i32 {
  const table = checkTable(Slot.Table);
  const wanted = checkAny(Slot.Subject);
  const first = optionalInt(Slot.Key, 1);
  if (first < 1) argumentError(Slot.Key, "index out of range");
  const index = table.hasElement(first) ? skipUnequal(table, wanted, first) : first;
  chargeElements(index - first);
  return findFrom(table, index);
}

export function continueFind(): i32 {
  const isEqual = takeResult(vm.frame.count).isTruthy;
  const index = i32(argument(Slot.Key).number);
  return isEqual ? returnNumber(index) : findFrom(argument(Slot.Table).table, index + 1);
}

function findFrom(table: Table, index: i32): i32 {
  for (; !findElement(table, index).isNil; index++) {
    watchTurn(index);
    const wanted = argument(Slot.Subject);
    const element = findElement(table, index);
    const handler = equalityHandler(wanted, element);
    if (handler.isNil) {
      if (rawEquals(wanted, element)) return returnNumber(index);
      continue;
    }
    vm.top = wanted.plus(1);
    push().setNumber(index);
    const count = callBackWith(handler, wanted, element);
    if (count < 0) return count;
    if (takeResult(count).isTruthy) return returnNumber(index);
  }
  return returnNil();
}

/** Passes over the elements, from `index` on, that are neither nil nor possibly equal to `wanted`. */
function skipUnequal(table: Table, wanted: Value, index: i32): i32 {
  const end = table.array.plus(table.arraySize);
  let element = table.element(index);
  if (wanted.isNumber) {
    const number = wanted.number;
    while (element != end && !element.isNil && element.number != number) element = element.plus(1);
  } else if (
    wanted.isString ||
    (!wanted.isVector && metamethodOf(wanted, Metamethod.Equal).isNil)
  ) {
    const payload = wanted.payload;
    while (element != end && !element.isNil && element.payload != payload)
      element = element.plus(1);
  }
  return element.slotsAbove(table.array) + 1;
}

export function forEachEntry(): i32 {
  beginVisits();
  return visitFromKey();
}

export function forEachElement(): i32 {
  beginVisits();
  argument(Slot.Key).setNumber(0);
  push().setNumber(tableLength(argument(Slot.Table).table));
  return visitFromKey();
}

/** Anything but nil ends the visits. */
export function continueVisits(): i32 {
  const result = takeResult(vm.frame.count);
  return result.isNil ? visitFromKey() : returnValue(result);
}

function beginVisits(): void {
  checkTable(Slot.Table);
  vm.top = checkTag(Slot.Subject, Tag.Function).plus(1);
  push().setNil();
  push().setNil();
}

function visitFromKey(): i32 {
  while (moveToNext()) {
    const count = callBackWith(argument(Slot.Subject), argument(Slot.Key), argument(Slot.Value));
    if (count < 0) return count;
    const result = takeResult(count);
    if (!result.isNil) return returnValue(result);
  }
  return 0;
}

/** Returns whether there is another entry. */
function moveToNext(): bool {
  const table = argument(Slot.Table).table;
  const key = argument(Slot.Key);
  const length = argument(Slot.Length);
  if (length.isNil) return nextEntry(table, positionAfter(table, key), key) != TRAVERSAL_END;
  key.setNumber(key.number + 1);
  argument(Slot.Value).set(findElement(table, i32(key.number)));
  return key.number <= length.number;
}
