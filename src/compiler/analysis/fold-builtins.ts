// Only functions with one right answer are folded. `Math.sin` and its kind differ between engines
// in the last bit, so those calls are left to the VM, whose results are the same everywhere.

import { BuiltinId } from "../../decoder/index.ts";
import type { ByteString } from "../byte-string.ts";
import { exactPower } from "./exact-power.ts";
import { isVector, numberValue, type Value, vectorValue } from "./value.ts";

export const MATH_CONSTANTS: ReadonlyMap<string, number> = new Map([
  ["pi", Math.PI],
  ["tau", 2 * Math.PI],
  ["e", Math.E],
  ["sqrt2", Math.SQRT2],
  ["phi", 1.618033988749895],
  ["huge", Infinity],
]);

const WORD_BITS = 32;
const RADIANS_PER_DEGREE = Math.PI / 180;

/** Outside these ranges, what C makes of converting a double depends on the processor. */
const fitsInt32 = (number: number): boolean => Math.abs(number) < 2 ** 31;
const fitsInt64 = (number: number): boolean => Math.abs(number) < 2 ** 63;
const isNumber = (value: Value): value is number => typeof value === "number";

/** The call's result, unless it is not known or the call would fail. */
export function foldBuiltin(id: BuiltinId, values: readonly Value[]): Value | undefined {
  const [first, ...rest] = values;
  if (id === BuiltinId.Type || id === BuiltinId.Typeof) {
    return first !== undefined && rest.length === 0 ? foldTypeName(id, first) : undefined;
  }
  if (!rest.every(isNumber)) return undefined;
  if (typeof first === "string") return foldStringFunction(id, first, rest);
  if (!values.every(isNumber)) return undefined;
  if (id === BuiltinId.StringChar) {
    const areBytes = values.every((byte) => byte >= 0 && byte < 256);
    return areBytes ? values.map((byte) => String.fromCharCode(byte)).join("") : undefined;
  }
  if (values.length === 0) return undefined;
  const result = foldMath(id, values) ?? foldBits(id, values);
  return typeof result === "number" ? numberValue(result) : result;
}

function foldTypeName(id: BuiltinId, value: Value): string | undefined {
  // A host may give vectors another name for `typeof`.
  if (isVector(value)) return id === BuiltinId.Type ? "vector" : undefined;
  if (value === null) return "nil";
  return typeof value === "bigint" ? "integer" : typeof value;
}

function foldStringFunction(id: BuiltinId, text: ByteString, numbers: number[]): Value | undefined {
  if (!numbers.every(fitsInt32)) return undefined;
  const [from, to = -1] = numbers.map(Math.trunc);
  if (id === BuiltinId.StringLen && numbers.length === 0) return text.length;
  if (id === BuiltinId.StringByte && numbers.length <= 1) {
    return numberValue(text.charCodeAt((from ?? 1) - 1));
  }
  if (id !== BuiltinId.StringSub || from === undefined) return undefined;
  const absolute = (position: number): number =>
    position < 0 ? position + text.length + 1 : position;
  return text.slice(Math.max(absolute(from), 1) - 1, Math.max(absolute(to), 0));
}

function foldMath(id: BuiltinId, numbers: readonly number[]): Value | undefined {
  const [a = 0, b = 0, c = 0] = numbers;
  const { length } = numbers;
  switch (id) {
    case BuiltinId.MathMax:
      return numbers.reduce((best, next) => (next > best ? next : best));
    case BuiltinId.MathMin:
      return numbers.reduce((best, next) => (next < best ? next : best));
    case BuiltinId.MathFmod:
      return length === 2 ? a % b : undefined;
    case BuiltinId.MathPow:
      return length === 2 ? exactPower(a, b) : undefined;
    case BuiltinId.MathLdexp:
      return length === 2 ? a * (exactPower(2, Math.trunc(b)) ?? NaN) : undefined;
    case BuiltinId.MathClamp:
      if (length !== 3 || b > c) return undefined;
      return a < b ? b : a > c ? c : a;
    case BuiltinId.MathLerp:
      if (length !== 3) return undefined;
      return c === 1 ? b : a + (b - a) * c;
    case BuiltinId.VectorCreate:
      return length >= 2 && length <= 4 ? vectorValue(a, b, c) : undefined;
    default:
      return length === 1 ? foldUnaryMath(id, a) : undefined;
  }
}

function foldUnaryMath(id: BuiltinId, x: number): Value | undefined {
  switch (id) {
    case BuiltinId.MathAbs:
      return Math.abs(x);
    case BuiltinId.MathCeil:
      return Math.ceil(x);
    case BuiltinId.MathFloor:
      return Math.floor(x);
    case BuiltinId.MathRound:
      return x < 0 ? -Math.round(-x) : Math.round(x);
    case BuiltinId.MathSign:
      return x === 0 ? 0 : Math.sign(x);
    case BuiltinId.MathSqrt:
      return Math.sqrt(x);
    case BuiltinId.MathDeg:
      return x / RADIANS_PER_DEGREE;
    case BuiltinId.MathRad:
      return x * RADIANS_PER_DEGREE;
    // At these few points every library gives the same answer.
    case BuiltinId.MathSin:
    case BuiltinId.MathTan:
      return x === 0 ? x : undefined;
    case BuiltinId.MathCos:
    case BuiltinId.MathExp:
      return x === 0 ? 1 : undefined;
    case BuiltinId.MathLog:
      return x === 1 ? 0 : x === 2 ? Math.LN2 : x === 10 ? Math.LN10 : undefined;
    case BuiltinId.MathIsNan:
      return Number.isNaN(x);
    case BuiltinId.MathIsInf:
      return Math.abs(x) === Infinity;
    case BuiltinId.MathIsFinite:
      return Number.isFinite(x);
    default:
      return undefined;
  }
}

function foldBits(id: BuiltinId, numbers: readonly number[]): Value | undefined {
  if (!numbers.every(fitsInt64)) return undefined;
  const [word = 0, second, third, fourth] = numbers.map(Math.trunc);
  switch (id) {
    case BuiltinId.Bit32Band:
      return numbers.reduce((a, b) => a & b) >>> 0;
    case BuiltinId.Bit32Bor:
      return numbers.reduce((a, b) => a | b) >>> 0;
    case BuiltinId.Bit32Bxor:
      return numbers.reduce((a, b) => a ^ b) >>> 0;
    case BuiltinId.Bit32Btest:
      return numbers.reduce((a, b) => a & b, -1) !== 0;
    case BuiltinId.Bit32Bnot:
      return numbers.length === 1 ? ~word >>> 0 : undefined;
    case BuiltinId.Bit32Extract: {
      const mask = fieldMask(second, third);
      return mask && (word & mask) >>> second!;
    }
    case BuiltinId.Bit32Replace: {
      const mask = fieldMask(third, fourth);
      return mask && ((word & ~mask) | ((second! << third!) & mask)) >>> 0;
    }
    default:
      return numbers.length === 2 && fitsInt32(second!) ? foldShift(id, word, second!) : undefined;
  }
}

/** The bits of a field, if it lies within a word. */
export function fieldMask(position: number | undefined, width = 1): number | undefined {
  if (position === undefined) return undefined;
  const fits = position >= 0 && width > 0 && position + width <= WORD_BITS;
  return fits ? (-1 >>> (WORD_BITS - width)) << position : undefined;
}

/** JavaScript takes shift counts modulo 32, which suits rotations but not Luau's shifts. */
function foldShift(id: BuiltinId, word: number, count: number): number | undefined {
  if (id === BuiltinId.Bit32Lrotate) return ((word << count) | (word >>> -count)) >>> 0;
  if (id === BuiltinId.Bit32Rrotate) return ((word >>> count) | (word << -count)) >>> 0;
  if (count < 0 || count >= WORD_BITS) return undefined;
  if (id === BuiltinId.Bit32Lshift) return (word << count) >>> 0;
  if (id === BuiltinId.Bit32Rshift) return word >>> count;
  return id === BuiltinId.Bit32Arshift ? (word >> count) >>> 0 : undefined;
}
