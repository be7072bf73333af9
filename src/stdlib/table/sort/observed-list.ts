// A list whose comparisons may run Luau code, fail or contradict each other. Each is made when the
// specification says, and may move the table's array part or the stack.

import { reorderBarrier } from "../../../heap/gc/large-tables";
import { Table } from "../../../heap/objects/table";
import { Value } from "../../../heap/objects/value";
import { vm } from "../../../heap/state";
import { isLess } from "../../../interp/instructions/comparison";
import { callNested } from "../../../interp/driver";
import { builtinError } from "../../api";

/** The argument that holds the comparator, or nil. */
export const COMPARATOR = 2;
/** For the comparator and its two arguments. */
export const COMPARISON_SLOTS = 3;

/** Its address is the table's. */
@unmanaged
export class ObservedList {
  @inline precedes(left: i32, right: i32): bool {
    return compareElements(changetype<Table>(this), left, right);
  }

  @inline exchange(left: i32, right: i32): void {
    exchangeElements(changetype<Table>(this), left, right);
  }

  @inline partition(first: i32, pivot: i32): i32 {
    const table = changetype<Table>(this);
    let moving = first;
    let waiting = pivot;
    let direction = 1;
    while (true) {
      moving += direction;
      const isRising = direction > 0;
      if (compareElements(table, isRising ? moving : pivot, isRising ? pivot : moving)) {
        if (moving == first || moving > pivot) builtinError("invalid order function for sorting");
        continue;
      }
      if (!isRising) {
        if (moving < waiting) return waiting;
        exchangeElements(table, moving, waiting);
      }
      const stopped = moving;
      moving = waiting;
      waiting = stopped;
      direction = -direction;
    }
  }

  @inline tryShortcut(_first: i32, _last: i32): bool {
    return false;
  }
}

/** @inline */
function compareElements(table: Table, left: i32, right: i32): bool {
  const size = table.arraySize;
  const answer = ask(table.array.plus(left), table.array.plus(right));
  if (table.arraySize != size) builtinError("table modified during sorting");
  return answer;
}

/** @inline */
function ask(left: Value, right: Value): bool {
  const comparator = vm.frame.base.plus(COMPARATOR - 1);
  if (comparator.isNil) return isLess(left, right);
  const callee = vm.top;
  callee.set(comparator);
  callee.plus(1).set(left);
  callee.plus(2).set(right);
  const count = callNested(callee, 2);
  vm.top = vm.top.plus(-count);
  return count > 0 && vm.top.isTruthy;
}

/** @inline */
function exchangeElements(table: Table, left: i32, right: i32): void {
  reorderBarrier(table, left + 1, 1);
  reorderBarrier(table, right + 1, 1);
  const one = table.array.plus(left);
  const other = table.array.plus(right);
  const payload = one.payload;
  const tagWord = one.tagWord;
  one.set(other);
  other.payload = payload;
  other.tagWord = tagWord;
}
