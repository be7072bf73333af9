// A fast call runs a library function without looking it up and without a frame. The libraries
// register these forms; the instruction falls through to the ordinary call when there is none.

import { BuiltinId } from "../../abi/builtin-id";
import { Op } from "../../abi/op";
import { SeenCall } from "../../abi/feedback";
import { Instruction } from "../../heap/objects/instruction";
import { vm } from "../../heap/state";
import { DECLINED } from "../../abi/tags";
import { ABSENT, Value } from "../../heap/objects/value";
import { toIndex } from "../../heap/objects/table";
import { acceptResults } from "./calls-and-returns";
import { maySkipFrame } from "../calls";
import { Form } from "./forms";
import { inlineFormOf } from "./inline-builtins";
import { at, environmentOf, note } from "./operands";
import { giveSeveralResults } from "./several-results";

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
export function fastFormOf(id: i32): u32 {
  return load<u32>(FAST_CALLS + usize(id) * sizeof<u32>());
}

/** @inline */
export function hasFastForm(id: i32): bool {
  return fastFormOf(id) != 0;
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
  const index = fastFormOf(id);
  return index == 0 ? DECLINED : call_indirect<i32>(index, result, first, second, third, count);
}

/**
 * Whether the libraries' names are sure to mean the builtins.
 * @inline
 */
export function mayCallFast(base: Value): bool {
  return environmentOf(base).isSafeEnvironment;
}

/**
 * The second argument of a FASTCALL2. Its AUX word has the offset of a register and a mask that keeps
 * the base, or the address of a constant and a mask that drops it.
 * @inline
 */
export function secondArgument(pc: Instruction, base: Value): Value {
  const aux = pc.plus(1);
  return changetype<Value>((base.address & usize(aux.operand)) + aux.reference);
}

/**
 * A FASTCALL1, 2 or 3 whose builtin has a fast form. Operand C has become the register of the result.
 * @inline
 */
export function callBuiltin(pc: Instruction, base: Value, count: i32): Instruction {
  const call = pc.target;
  const first = at(base, pc.b);
  const second =
    count == 1 ? first : count == 2 ? secondArgument(pc, base) : at(base, pc.plus(1).a);
  const third = count < 3 ? first : at(base, pc.plus(1).b);
  const result = at(base, pc.c);
  const results = call_indirect<i32>(fastFormOf(pc.a), result, first, second, third, count);
  if (results + 1 == i32(call.c) && results != DECLINED) return call.plus(1);
  return finishFastCall(pc, results);
}

/** @noinline */
function finishFastCall(pc: Instruction, count: i32): Instruction {
  if (count != DECLINED) return acceptResults(pc.target, vm.frame.base, count);
  return decline(pc);
}

/** Goes on to the ordinary call. */
function decline(pc: Instruction, reason: SeenCall = SeenCall.Declined): Instruction {
  note(pc, reason);
  return pc.plus(pc.op == Op.FastCall || pc.op == Op.FastCall1 ? 1 : 2);
}

/**
 * Any FASTCALL instruction.
 * @noinline
 */
export function fastCall(pc: Instruction, base: Value): Instruction {
  if (!mayCallFast(base)) return decline(pc, SeenCall.Other);
  const op = pc.op;
  const call = pc.target;
  const result = at(base, call.a);
  let first = at(base, pc.b);
  if (pc.a == BuiltinId.SelectVararg)
    return finishFastCall(pc, selectVararg(result, first, i32(call.c) - 1));

  let second = op == Op.FastCall2 ? secondArgument(pc, base) : at(base, pc.plus(1).a);
  let third = at(base, pc.plus(1).b);
  let count = i32(call.b) - 1;
  if (op == Op.FastCall) {
    first = result.plus(1);
    second = result.plus(2);
    third = result.plus(3);
    if (count < 0) count = vm.top.slotsAbove(first);
  } else if (pc.form == op && hasFastForm(pc.a)) {
    pc.c = call.a;
    pc.quicken(formOfFastCall(pc));
  }
  // `assert` returns all its arguments, which one result can stand for if no more are wanted.
  if (pc.a == BuiltinId.Assert && u32(call.c) - 1 <= 1) count = min(count, 1);
  let results = runFastCall(pc.a, result, first, second, third, count);
  // Compiled code makes the ordinary call for these, so the CALL has to have run once.
  if (results == DECLINED && pc.seen & SeenCall.Declined && maySkipFrame())
    results = giveSeveralResults(pc.a, result, first, second, third, count);
  return results == DECLINED ? decline(pc) : acceptResults(call, base, results);
}

function formOfFastCall(pc: Instruction): i32 {
  const op = pc.op;
  const inlineForm = pc.target.c <= 2 ? inlineFormOf(op, pc.a) : 0;
  if (inlineForm != 0) return inlineForm;
  if (op == Op.FastCall1) return Form.CallBuiltin1;
  const mayGiveSeveral = op == Op.FastCall3 && pc.a == BuiltinId.StringByte;
  if (mayGiveSeveral || pc.a == BuiltinId.Assert) return op;
  return op == Op.FastCall2 ? Form.CallBuiltin2 : Form.CallBuiltin3;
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
