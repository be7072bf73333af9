// A fast call runs a library function without looking it up and without a frame. The libraries
// register these forms; the instruction falls through to the ordinary call when there is none.

import { BuiltinId } from "../abi/builtin-id";
import { Op } from "../abi/op";
import { SeenCall } from "../abi/feedback";
import { Instruction } from "../heap/objects/instruction";
import { vm } from "../heap/state";
import { DECLINED } from "../abi/tags";
import { ABSENT, Value } from "../heap/objects/value";
import { toIndex } from "../heap/objects/table";
import { at, note } from "./operands";

/**
 * Writes one result, or none, and returns that count; or returns `DECLINED`, having changed nothing,
 * whenever anything is unusual. Arguments beyond `count` are not to be read; a fourth and later ones
 * follow `third` in memory. `result` may be the slot of an argument.
 *
 * It may allocate, but must not call Luau code, move the stack, or raise any error but running out of
 * memory: compiled code calls it with its frame unwritten.
 */
export type FastCall = (
  result: Value,
  first: Value,
  second: Value,
  third: Value,
  count: i32,
) => i32;

/** Table indices by builtin id; zero where there is none. The id is a byte, so any id may be read. */
export const FAST_CALLS = memory.data(256 * sizeof<u32>(), 16);

export function registerFastCall(id: BuiltinId, implementation: FastCall): void {
  store<u32>(FAST_CALLS + usize(id) * sizeof<u32>(), implementation.index);
}

/** @inline */
export function runFastCall(
  id: i32,
  result: Value,
  first: Value,
  second: Value,
  third: Value,
  count: i32,
): i32 {
  const index = load<u32>(FAST_CALLS + usize(id) * sizeof<u32>());
  return index == 0 ? DECLINED : call_indirect<i32>(index, result, first, second, third, count);
}

/**
 * Any FASTCALL instruction. Returns its result count or `DECLINED`.
 * @inline
 */
export function fastCall(pc: Instruction, base: Value): i32 {
  const call = pc.target;
  const result = at(base, call.a);
  let first = at(base, pc.b);
  let second = pc.op == Op.FastCall2Constant ? pc.constant : at(base, pc.plus(1).a);
  let third = at(base, pc.plus(1).b);
  let count = i32(call.b) - 1;
  if (pc.op == Op.FastCall) {
    first = result.plus(1);
    second = result.plus(2);
    third = result.plus(3);
    if (count < 0) count = vm.top.slotsAbove(first);
  }
  // `assert` returns all its arguments, which one result can stand for if no more are wanted.
  if (pc.a == BuiltinId.Assert && u32(call.c) - 1 <= 1) count = min(count, 1);

  let results = DECLINED;
  if (base.plus(-1).closure.environment.isSafeEnvironment) {
    results =
      pc.a == BuiltinId.SelectVararg
        ? selectVararg(result, first, i32(call.c) - 1)
        : runFastCall(pc.a, result, first, second, third, count);
  }
  if (results == DECLINED) note(pc, SeenCall.Declined);
  return results;
}

/** `select(selector, ...)` for one result, straight from the top frame's varargs. */
export function selectVararg(result: Value, selector: Value, wanted: i32): i32 {
  const frame = vm.frame;
  if (wanted != 1 || !frame.closure.proto.isVararg) return DECLINED;
  if (selector.isString && selector.string.byteAt(0) == "#".charCodeAt(0)) {
    result.setNumber(f64(frame.count));
    return 1;
  }
  const index = selector.isNumber ? toIndex(selector.number) : 0;
  if (index < 1) return DECLINED;
  result.set(index <= frame.count ? frame.varargs.plus(index - 1) : ABSENT);
  return 1;
}
