// A fast form gives at most one result. The two builtins that often give a few have their common case here.

import { BuiltinId } from "../../abi/builtin-id";
import { DECLINED } from "../../abi/tags";
import { MANY_ITEMS } from "../../heap/clock";
import { LuauString } from "../../heap/objects/string";
import { Table, tableLength, toIndex } from "../../heap/objects/table";
import { moveValuesDown, Value } from "../../heap/objects/value";
import { vm } from "../../heap/state";

/** Takes what a `FastCall` does, and leaves as many results as it returns, or returns `DECLINED`. */
export function giveSeveralResults(
  id: BuiltinId,
  result: Value,
  first: Value,
  second: Value,
  third: Value,
  count: i32,
): i32 {
  if (id == BuiltinId.TableUnpack && count == 1 && first.isTable)
    return giveElements(result, first.table, 1, tableLength(first.table));
  if (count != 3 || !second.isNumber || !third.isNumber) return DECLINED;
  const from = toIndex(second.number);
  const to = toIndex(third.number);
  if (id == BuiltinId.TableUnpack && first.isTable)
    return giveElements(result, first.table, from, to);
  if (id == BuiltinId.StringByte && first.isString)
    return giveBytes(result, first.string, from, to);
  return DECLINED;
}

function giveElements(result: Value, table: Table, from: i32, to: i32): i32 {
  if (!isShortRange(result, from, to, table.arraySize)) return DECLINED;
  moveValuesDown(result, table.element(from), to - from + 1);
  return to - from + 1;
}

function giveBytes(result: Value, text: LuauString, from: i32, to: i32): i32 {
  if (!isShortRange(result, from, to, text.length)) return DECLINED;
  for (let index = from; index <= to; index++)
    result.plus(index - from).setNumber(text.byteAt(index - 1));
  return to - from + 1;
}

/** @inline */
function isShortRange(result: Value, from: i32, to: i32, length: i32): bool {
  if (from < 1 || to < from || to > length || to - from >= MANY_ITEMS / 2) return false;
  return result.plus(to - from + 1).address <= vm.stackLimit;
}
