// Only functions with one right answer are folded. Libraries differ over `sin` and its kind in the last
// bit, so those calls are left to the VM that runs the bytecode. Here NaN stands for "not folded".

import { BuiltinId } from "../../../abi/builtin-id";
import { exactPower } from "../host";
import { ValueType } from "../kinds";
import { List } from "../support/list";
import { draft, intern, Text, textOf } from "../support/text";
import { booleanValue, numberIn, numberValue, Value, vectorValue } from "../support/value";
import { Expression } from "../syntax/tree";

const WORD_BITS = 32;
const BYTE_VALUES = 256;
const GOLDEN_RATIO = 1.618033988749895;
const RADIANS_PER_DEGREE = Math.PI / 180;
/** Past these, what C makes of converting a double depends on the processor. */
const INT32_BOUND = 2147483648.0;
const INT64_BOUND = 9223372036854775808.0;

export function mathConstant(name: Text): Value | null {
  if (name.is("pi")) return numberValue(Math.PI);
  if (name.is("tau")) return numberValue(2 * Math.PI);
  if (name.is("e")) return numberValue(Math.E);
  if (name.is("sqrt2")) return numberValue(Math.SQRT2);
  if (name.is("phi")) return numberValue(GOLDEN_RATIO);
  return name.is("huge") ? numberValue(Infinity) : null;
}

/** The result of a call whose arguments are all constants, unless it is not known or would fail. */
export function foldBuiltin(id: BuiltinId, values: List<Expression>): Value | null {
  if (id == BuiltinId.StringChar) return foldCharacters(values);
  if (values.length == 0) return null;
  const first = values.at(0).value!;
  if (id == BuiltinId.Type || id == BuiltinId.Typeof) {
    return values.length == 1 ? foldTypeName(id, first) : null;
  }
  if (first.type == ValueType.String) return foldStringFunction(id, first as Text, values);
  for (let index = 0; index < values.length; index++)
    if (isNaN(numberAt(values, index))) return null;
  return foldNumbers(id, values);
}

/** NaN for an argument that is not a number. */
function numberAt(values: List<Expression>, index: i32, missing: f64 = NaN): f64 {
  return index < values.length ? numberIn(values.at(index).value) : missing;
}

function areWithin(values: List<Expression>, first: i32, bound: f64): bool {
  for (let index = first; index < values.length; index++) {
    if (!(abs(numberAt(values, index)) < bound)) return false;
  }
  return true;
}

function foldTypeName(id: BuiltinId, value: Value): Value | null {
  switch (value.type) {
    case ValueType.Nil:
      return textOf("nil");
    case ValueType.Number:
      return textOf("number");
    case ValueType.Integer:
      return textOf("integer");
    case ValueType.String:
      return textOf("string");
    case ValueType.Vector:
      // A host may give vectors another name for `typeof`.
      return id == BuiltinId.Type ? textOf("vector") : null;
    default:
      return textOf("boolean");
  }
}

function foldCharacters(values: List<Expression>): Value | null {
  draft.begin();
  for (let index = 0; index < values.length; index++) {
    const byte = numberAt(values, index);
    if (!(byte >= 0 && byte < BYTE_VALUES)) return null;
    draft.byte(i32(byte));
  }
  return draft.finish();
}

function foldStringFunction(id: BuiltinId, text: Text, values: List<Expression>): Value | null {
  if (!areWithin(values, 1, INT32_BOUND)) return null;
  const length = text.length;
  const from = i32(numberAt(values, 1, 1));
  if (id == BuiltinId.StringLen && values.length == 1) return numberValue(length);
  if (id == BuiltinId.StringByte && values.length <= 2) {
    return from >= 1 && from <= length ? numberValue(text.at(from - 1)) : null;
  }
  if (id != BuiltinId.StringSub || values.length == 1) return null;
  const to = i32(numberAt(values, 2, -1));
  const start = max(from < 0 ? from + length + 1 : from, 1) - 1;
  const end = min(to < 0 ? to + length + 1 : to, length);
  return start < end ? intern(text.bytes + start, end - start) : textOf("");
}

function foldNumbers(id: BuiltinId, values: List<Expression>): Value | null {
  const count = values.length;
  const a = numberAt(values, 0);
  const b = numberAt(values, 1);
  const c = numberAt(values, 2, 0);
  switch (id) {
    case BuiltinId.MathMax:
    case BuiltinId.MathMin: {
      let best = a;
      for (let index = 1; index < count; index++) {
        const next = numberAt(values, index);
        if (id == BuiltinId.MathMax ? next > best : next < best) best = next;
      }
      return numberValue(best);
    }
    case BuiltinId.MathFmod:
      return count == 2 ? numberValue(a % b) : null;
    case BuiltinId.MathPow:
      return count == 2 ? numberValue(exactPower(a, b)) : null;
    case BuiltinId.MathLdexp:
      return count == 2 ? numberValue(a * exactPower(2, trunc(b))) : null;
    case BuiltinId.MathClamp:
      return count == 3 && b <= c ? numberValue(a < b ? b : a > c ? c : a) : null;
    case BuiltinId.MathLerp:
      return count == 3 ? numberValue(c == 1 ? b : a + (b - a) * c) : null;
    case BuiltinId.VectorCreate:
      return count <= 4 ? vectorValue(a, b, c) : null;
    case BuiltinId.MathIsNan:
      return count == 1 ? booleanValue(false) : null;
    case BuiltinId.MathIsInf:
    case BuiltinId.MathIsFinite:
      return count == 1 ? booleanValue(isFinite(a) == (id == BuiltinId.MathIsFinite)) : null;
  }
  const result = count == 1 ? foldUnaryMath(id, a) : NaN;
  return isNaN(result) ? foldBits(id, values) : numberValue(result);
}

function foldUnaryMath(id: BuiltinId, x: f64): f64 {
  switch (id) {
    case BuiltinId.MathAbs:
      return abs(x);
    case BuiltinId.MathCeil:
      return ceil(x);
    case BuiltinId.MathFloor:
      return floor(x);
    case BuiltinId.MathRound:
      return copysign(Math.round(abs(x)), x);
    case BuiltinId.MathSign:
      return x == 0 ? 0 : copysign<f64>(1, x);
    case BuiltinId.MathSqrt:
      return sqrt(x);
    case BuiltinId.MathDeg:
      return x / RADIANS_PER_DEGREE;
    case BuiltinId.MathRad:
      return x * RADIANS_PER_DEGREE;
    // At these few points every library gives the same answer.
    case BuiltinId.MathSin:
    case BuiltinId.MathTan:
      return x == 0 ? x : NaN;
    case BuiltinId.MathCos:
    case BuiltinId.MathExp:
      return x == 0 ? 1 : NaN;
    case BuiltinId.MathLog:
      return x == 1 ? 0 : x == 2 ? Math.LN2 : x == 10 ? Math.LN10 : NaN;
    default:
      return NaN;
  }
}

function wordAt(values: List<Expression>, index: i32): u32 {
  return u32(i64(numberAt(values, index, 0)));
}

function foldBits(id: BuiltinId, values: List<Expression>): Value | null {
  if (!areWithin(values, 0, INT64_BOUND)) return null;
  let word = wordAt(values, 0);
  switch (id) {
    case BuiltinId.Bit32Band:
    case BuiltinId.Bit32Btest:
    case BuiltinId.Bit32Bor:
    case BuiltinId.Bit32Bxor:
      for (let index = 1; index < values.length; index++) {
        if (id == BuiltinId.Bit32Bor) word |= wordAt(values, index);
        else if (id == BuiltinId.Bit32Bxor) word ^= wordAt(values, index);
        else word &= wordAt(values, index);
      }
      return id == BuiltinId.Bit32Btest ? booleanValue(word != 0) : numberValue(word);
    case BuiltinId.Bit32Bnot:
      return values.length == 1 ? numberValue(u32(~word)) : null;
    case BuiltinId.Bit32Extract: {
      const mask = fieldMask(numberAt(values, 1), numberAt(values, 2, 1));
      return mask ? numberValue(u32((word & mask) >>> wordAt(values, 1))) : null;
    }
    case BuiltinId.Bit32Replace: {
      const mask = fieldMask(numberAt(values, 2), numberAt(values, 3, 1));
      const field = wordAt(values, 1) << wordAt(values, 2);
      return mask ? numberValue(u32((word & ~mask) | (field & mask))) : null;
    }
    default:
      if (values.length != 2 || !areWithin(values, 1, INT32_BOUND)) return null;
      return numberValue(foldShift(id, word, wordAt(values, 1)));
  }
}

/** The bits of a field if it lies within a word, and otherwise zero. Fractions are dropped. */
export function fieldMask(position: f64, width: f64): u32 {
  const fits = position > -1 && width >= 1 && trunc(position) + trunc(width) <= WORD_BITS;
  return fits ? (u32.MAX_VALUE >>> (WORD_BITS - i32(width))) << i32(position) : 0;
}

/** Wasm takes counts modulo 32, which suits rotations but not Luau's shifts. */
function foldShift(id: BuiltinId, word: u32, count: u32): f64 {
  if (id == BuiltinId.Bit32Lrotate) return rotl<u32>(word, count);
  if (id == BuiltinId.Bit32Rrotate) return rotr<u32>(word, count);
  if (count >= u32(WORD_BITS)) return NaN;
  if (id == BuiltinId.Bit32Lshift) return u32(word << count);
  if (id == BuiltinId.Bit32Rshift) return u32(word >>> count);
  return id == BuiltinId.Bit32Arshift ? f64(u32(i32(word) >> i32(count))) : NaN;
}
