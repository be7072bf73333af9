// `pcall` and `xpcall` only mark their frames. If the call fails, the driver finds the mark.

import { MANY_ITEMS } from "../../heap/clock";
import { Value } from "../../heap/objects/value";
import { vm } from "../../heap/state";
import { Table } from "../../heap/objects/table";
import { Intrinsic, Protection, Status, Tag } from "../../abi/tags";
import { beginBuiltin, callValue, leaveBuiltin } from "../../interp/calls";
import { argument, argumentCount, checkAny, checkTag, defineFunction } from "../api";

export function defineProtectedCalls(globals: Table): void {
  const builtin = defineFunction(globals, "pcall", pcall, Intrinsic.ProtectedCall).builtin;
  builtin.entry = enterPcall.index;
  builtin.continuation = continueProtected.index;
  defineFunction(globals, "xpcall", xpcall).builtin.continuation = continueProtected.index;
}

/** `enterBuiltin`, but for the copying: the function's results are where they belong already. */
function enterPcall(callee: Value, count: i32): i32 {
  if (!beginBuiltin(callee, count)) return Status.Unwound;
  checkAny(1);
  vm.frame.protection = u16(Protection.Catch);
  const results = callValue(vm.frame.base, count - 1);
  if (u32(results) >= u32(MANY_ITEMS - 1)) return leaveBuiltin(succeed(results));
  const frame = vm.frame;
  frame.base.plus(-1).setBoolean(true);
  vm.frame = frame.plus(-1);
  return results + 1;
}

function pcall(): i32 {
  checkAny(1);
  vm.frame.protection = u16(Protection.Catch);
  return succeed(callValue(argument(1), argumentCount() - 1));
}

function xpcall(): i32 {
  const handler = checkTag(2, Tag.Function).closure;
  argument(2).set(argument(1));
  argument(1).setObject(handler);
  vm.frame.protection = u16(Protection.Handle);
  return succeed(callValue(argument(2), argumentCount() - 2));
}

export function continueProtected(): i32 {
  return succeed(vm.frame.count);
}

/** Returns true and the `count` results, by putting true in the slot below them. */
function succeed(count: i32): i32 {
  if (count < 0) return count;
  const frame = vm.frame;
  const results = frame.base.plus(frame.protection == Protection.Handle ? 1 : 0);
  results.plus(-1).setBoolean(true);
  vm.top = results.plus(count);
  return count + 1;
}
