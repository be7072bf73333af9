// The commonest cases of the commonest fast calls, as forms of their own. Each gives one result, and
// leaves all else to the builtin's fast form in its library.

import { BuiltinId } from "../../abi/builtin-id";
import { Op } from "../../abi/op";
import { ROUNDING_BIAS, Tag } from "../../abi/tags";
import { Instruction } from "../../heap/objects/instruction";
import { tagName } from "../../heap/objects/names";
import { nearestIndex } from "../../heap/objects/table";
import { Value } from "../../heap/objects/value";
import { vm } from "../../heap/state";
import { mayCallFast, secondArgument } from "./fast-calls";
import { Form } from "./forms";
import { at } from "./operands";

const WORD_BITS: u32 = 32;
const TWO_TO_THE_51 = 2251799813685248.0;

/** The form for a fast call that wants at most one result, or zero. */
export function inlineFormOf(op: Op, id: BuiltinId): i32 {
  if (op == Op.FastCall1) {
    if (id == BuiltinId.Type) return Form.Type;
    if (id == BuiltinId.Assert) return Form.Assert;
    if (id == BuiltinId.MathAbs) return Form.MathAbs;
    if (id == BuiltinId.MathFloor) return Form.MathFloor;
    if (id == BuiltinId.MathSqrt) return Form.MathSqrt;
  } else if (op == Op.FastCall2) {
    if (id == BuiltinId.Assert) return Form.AssertWithMessage;
    if (id == BuiltinId.MathMax) return Form.MathMax;
    if (id == BuiltinId.MathMin) return Form.MathMin;
    if (id == BuiltinId.Bit32Band) return Form.Bit32Band;
    if (id == BuiltinId.Bit32Bor) return Form.Bit32Bor;
    if (id == BuiltinId.Bit32Bxor) return Form.Bit32Bxor;
    if (id == BuiltinId.Bit32Lshift) return Form.Bit32Lshift;
    if (id == BuiltinId.Bit32Rshift) return Form.Bit32Rshift;
    if (id == BuiltinId.Bit32Rrotate) return Form.Bit32Rrotate;
    if (id == BuiltinId.BufferReadU8) return Form.BufferReadU8;
    if (id == BuiltinId.StringByte) return Form.StringByte;
  }
  return 0;
}

/**
 * The slot of the result. It is also the end of the results, in case all of them are wanted.
 * @inline
 */
function resultOf(pc: Instruction, base: Value): Value {
  const result = at(base, pc.c);
  vm.top = result.plus(1);
  return result;
}

/** @inline */
export function tryAssert(pc: Instruction, base: Value): bool {
  const condition = at(base, pc.b);
  // If all the results are wanted, a message is one of them.
  if (!condition.isTruthy || pc.target.c == 0 || !mayCallFast(base)) return false;
  at(base, pc.c).set(condition);
  return true;
}

/** @inline */
export function tryType(pc: Instruction, base: Value): bool {
  if (!mayCallFast(base)) return false;
  const name = tagName(at(base, pc.b).tag);
  resultOf(pc, base).setString(name);
  return true;
}

/** @inline */
export function tryOnNumber(id: BuiltinId, pc: Instruction, base: Value): bool {
  const argument = at(base, pc.b);
  if (!argument.isNumber || !mayCallFast(base)) return false;
  const x = argument.number;
  resultOf(pc, base).setNumber(
    id == BuiltinId.MathAbs ? abs(x) : id == BuiltinId.MathFloor ? floor(x) : sqrt(x),
  );
  return true;
}

/** @inline */
export function tryExtreme(id: BuiltinId, pc: Instruction, base: Value): bool {
  const first = at(base, pc.b);
  const second = secondArgument(pc, base);
  if (!first.isNumber || !second.isNumber || !mayCallFast(base)) return false;
  // Only the vector instructions let the first win a tie, and NaN, without a branch.
  const left = f64x2.splat(first.number);
  const right = f64x2.splat(second.number);
  const best = id == BuiltinId.MathMax ? f64x2.pmax(left, right) : f64x2.pmin(left, right);
  resultOf(pc, base).setNumber(f64x2.extract_lane(best, 0));
  return true;
}

/** @inline */
export function tryOnWords(id: BuiltinId, pc: Instruction, base: Value): bool {
  const first = at(base, pc.b);
  const second = secondArgument(pc, base);
  if (!first.isNumber || !second.isNumber || !mayCallFast(base)) return false;
  const x = first.number;
  const y = second.number;
  if (!(abs(x) + abs(y) < TWO_TO_THE_51)) return false;
  const left = u32(reinterpret<u64>(trunc(x) + ROUNDING_BIAS));
  const right = u32(reinterpret<u64>(trunc(y) + ROUNDING_BIAS));
  let word = left ^ right;
  if (id == BuiltinId.Bit32Band) word = left & right;
  if (id == BuiltinId.Bit32Bor) word = left | right;
  if (id == BuiltinId.Bit32Lshift || id == BuiltinId.Bit32Rshift || id == BuiltinId.Bit32Rrotate) {
    // As bits, the numbers from zero up are in order, and all others lie above them.
    if (reinterpret<u64>(y) >= reinterpret<u64>(f64(WORD_BITS))) return false;
    if (id == BuiltinId.Bit32Rrotate) word = rotr(left, right);
    else word = id == BuiltinId.Bit32Lshift ? left << right : left >> right;
  }
  resultOf(pc, base).setNumber(f64(word));
  return true;
}

/** @inline */
export function tryReadByte(id: BuiltinId, pc: Instruction, base: Value): bool {
  const source = at(base, pc.b);
  const position = secondArgument(pc, base);
  const isString = id == BuiltinId.StringByte;
  if (source.tag != (isString ? Tag.String : Tag.Buffer)) return false;
  if (!position.isNumber || !mayCallFast(base)) return false;
  const number = position.number;
  const whole = nearestIndex(number);
  const index = isString ? whole - 1 : whole;
  const length = isString ? source.string.length : source.buffer.length;
  if (f64(whole) != number || u32(index) >= u32(length)) return false;
  const byte = load<u8>((isString ? source.string.bytes : source.buffer.bytes) + usize(index));
  resultOf(pc, base).setNumber(f64(i32(byte)));
  return true;
}
