import { BuiltinId } from "../../abi/builtin-id";
import { DECLINED, Intrinsic } from "../../abi/tags";
import { power } from "../../heap/numbers/power";
import { Value } from "../../heap/objects/value";
import {
  argument,
  argumentCount,
  argumentError,
  checkNumber,
  defineField,
  defineFunction,
  defineLibrary,
  push,
  returnNumber,
} from "../api";
import {
  areThreeNumbers,
  areTwoNumbers,
  defineFast,
  giveBoolean,
  giveNumber,
  isOneNumber,
  laterArgument,
  onNumber,
  onTwoNumbers,
  requireNumber,
  returnFastResult,
  returnForNumbers,
} from "../fast-forms";
import { mathAcos, mathAsin, mathAtan, mathAtan2 } from "./inverse-trigonometry";
import {
  mathCosh,
  mathExp,
  mathFmod,
  mathFrexp,
  mathLdexp,
  mathLog,
  mathLog10,
  mathLogInBase,
  mathSinh,
  mathTanh,
} from "./kernels";
import { noise } from "./noise";
import { defineRandom } from "./random";
import { mathCos, mathSin, mathTan } from "./trigonometry";

const RADIANS_PER_DEGREE = Math.PI / 180;
const GOLDEN_RATIO = 1.618033988749895;
/** Adding one half itself would carry the number just below one half up to one. */
const ALMOST_HALF = 0.49999999999999994;

export function openMath(): void {
  const library = defineLibrary("math", 37);
  defineFast(library, "abs", BuiltinId.MathAbs, onNumber, (result, x, _2, _3, count) =>
    isOneNumber(x, count) ? giveNumber(result, abs(x.number)) : DECLINED,
  );
  defineFast(library, "acos", BuiltinId.MathAcos, onNumber, (result, x, _2, _3, count) =>
    isOneNumber(x, count) ? giveNumber(result, mathAcos(x.number)) : DECLINED,
  );
  defineFast(library, "asin", BuiltinId.MathAsin, onNumber, (result, x, _2, _3, count) =>
    isOneNumber(x, count) ? giveNumber(result, mathAsin(x.number)) : DECLINED,
  );
  defineFast(library, "atan2", BuiltinId.MathAtan2, onTwoNumbers, (result, x, y, _, count) =>
    areTwoNumbers(x, y, count) ? giveNumber(result, mathAtan2(x.number, y.number)) : DECLINED,
  );
  defineFast(library, "atan", BuiltinId.MathAtan, onNumber, (result, x, _2, _3, count) =>
    isOneNumber(x, count) ? giveNumber(result, mathAtan(x.number)) : DECLINED,
  );
  defineFast(library, "ceil", BuiltinId.MathCeil, onNumber, (result, x, _2, _3, count) =>
    isOneNumber(x, count) ? giveNumber(result, ceil(x.number)) : DECLINED,
  );
  defineFast(library, "cosh", BuiltinId.MathCosh, onNumber, (result, x, _2, _3, count) =>
    isOneNumber(x, count) ? giveNumber(result, mathCosh(x.number)) : DECLINED,
  );
  defineFast(library, "cos", BuiltinId.MathCos, onNumber, (result, x, _2, _3, count) =>
    isOneNumber(x, count) ? giveNumber(result, mathCos(x.number)) : DECLINED,
  );
  defineFast(library, "deg", BuiltinId.MathDeg, onNumber, (result, x, _2, _3, count) =>
    isOneNumber(x, count) ? giveNumber(result, x.number / RADIANS_PER_DEGREE) : DECLINED,
  );
  defineFast(library, "exp", BuiltinId.MathExp, onNumber, (result, x, _2, _3, count) =>
    isOneNumber(x, count) ? giveNumber(result, mathExp(x.number)) : DECLINED,
  );
  defineFast(library, "floor", BuiltinId.MathFloor, onNumber, (result, x, _2, _3, count) =>
    isOneNumber(x, count) ? giveNumber(result, floor(x.number)) : DECLINED,
  );
  defineFast(library, "fmod", BuiltinId.MathFmod, onTwoNumbers, (result, x, y, _, count) =>
    areTwoNumbers(x, y, count) ? giveNumber(result, mathFmod(x.number, y.number)) : DECLINED,
  );
  defineFunction(library, "frexp", splitExponent, BuiltinId.MathFrexp);
  defineFast(library, "ldexp", BuiltinId.MathLdexp, onTwoNumbers, (result, x, y, _, count) =>
    areTwoNumbers(x, y, count) ? giveNumber(result, mathLdexp(x.number, y.number)) : DECLINED,
  );
  defineFast(library, "log10", BuiltinId.MathLog10, onNumber, (result, x, _2, _3, count) =>
    isOneNumber(x, count) ? giveNumber(result, mathLog10(x.number)) : DECLINED,
  );
  defineFast(library, "log", BuiltinId.MathLog, logarithm, fastLogarithm);
  defineFast(library, "max", BuiltinId.MathMax, onSomeNumbers, (result, x, y, rest, count) =>
    extreme(true, result, x, y, rest, count),
  );
  defineFast(library, "min", BuiltinId.MathMin, onSomeNumbers, (result, x, y, rest, count) =>
    extreme(false, result, x, y, rest, count),
  );
  defineFunction(library, "modf", splitFraction, BuiltinId.MathModf);
  defineFast(library, "pow", BuiltinId.MathPow, onTwoNumbers, (result, x, y, _, count) =>
    areTwoNumbers(x, y, count) ? giveNumber(result, power(x.number, y.number)) : DECLINED,
  );
  defineFast(library, "rad", BuiltinId.MathRad, onNumber, (result, x, _2, _3, count) =>
    isOneNumber(x, count) ? giveNumber(result, x.number * RADIANS_PER_DEGREE) : DECLINED,
  );
  defineRandom(library);
  defineFast(library, "sinh", BuiltinId.MathSinh, onNumber, (result, x, _2, _3, count) =>
    isOneNumber(x, count) ? giveNumber(result, mathSinh(x.number)) : DECLINED,
  );
  defineFast(library, "sin", BuiltinId.MathSin, onNumber, (result, x, _2, _3, count) =>
    isOneNumber(x, count) ? giveNumber(result, mathSin(x.number)) : DECLINED,
  );
  defineFast(library, "sqrt", BuiltinId.MathSqrt, onNumber, (result, x, _2, _3, count) =>
    isOneNumber(x, count) ? giveNumber(result, sqrt(x.number)) : DECLINED,
  );
  defineFast(library, "tanh", BuiltinId.MathTanh, onNumber, (result, x, _2, _3, count) =>
    isOneNumber(x, count) ? giveNumber(result, mathTanh(x.number)) : DECLINED,
  );
  defineFast(library, "tan", BuiltinId.MathTan, onNumber, (result, x, _2, _3, count) =>
    isOneNumber(x, count) ? giveNumber(result, mathTan(x.number)) : DECLINED,
  );
  defineFunction(library, "noise", noise, Intrinsic.MathNoise);
  defineFast(library, "clamp", BuiltinId.MathClamp, clamp, fastClamp);
  defineFast(library, "sign", BuiltinId.MathSign, onNumber, (result, x, _2, _3, count) =>
    isOneNumber(x, count) ? giveNumber(result, sign(x.number)) : DECLINED,
  );
  defineFast(library, "round", BuiltinId.MathRound, onNumber, (result, x, _2, _3, count) =>
    isOneNumber(x, count) ? giveNumber(result, round(x.number)) : DECLINED,
  );
  defineFunction(library, "map", map, Intrinsic.MathMap);
  defineFast(library, "lerp", BuiltinId.MathLerp, () => returnForNumbers(3), fastLerp);
  defineFast(library, "isnan", BuiltinId.MathIsNan, onNumber, (result, x, _2, _3, count) =>
    isOneNumber(x, count) ? giveBoolean(result, isNaN(x.number)) : DECLINED,
  );
  defineFast(library, "isinf", BuiltinId.MathIsInf, onNumber, (result, x, _2, _3, count) =>
    isOneNumber(x, count) ? giveBoolean(result, abs(x.number) == Infinity) : DECLINED,
  );
  defineFast(library, "isfinite", BuiltinId.MathIsFinite, onNumber, (result, x, _2, _3, count) =>
    isOneNumber(x, count) ? giveBoolean(result, isFinite(x.number)) : DECLINED,
  );

  defineField(library, "pi").setNumber(Math.PI);
  defineField(library, "huge").setNumber(Infinity);
  defineField(library, "nan").setNumber(NaN);
  defineField(library, "e").setNumber(Math.E);
  defineField(library, "phi").setNumber(GOLDEN_RATIO);
  defineField(library, "sqrt2").setNumber(Math.SQRT2);
  defineField(library, "tau").setNumber(2 * Math.PI);
}

/** @inline */
function sign(x: f64): f64 {
  return f64(i32(x > 0) - i32(x < 0));
}

/**
 * Halves go away from zero.
 * @inline
 */
function round(x: f64): f64 {
  return trunc(x + copysign(ALMOST_HALF, x));
}

function splitExponent(): i32 {
  const parts = mathFrexp(checkNumber(1));
  push().setNumber(f64x2.extract_lane(parts, 0));
  push().setNumber(f64x2.extract_lane(parts, 1));
  return 2;
}

function splitFraction(): i32 {
  const x = checkNumber(1);
  push().setNumber(trunc(x));
  push().setNumber(copysign(abs(x) == Infinity ? 0 : x - trunc(x), x));
  return 2;
}

function logarithm(): i32 {
  return returnForNumbers(argument(2).isNil ? 1 : 2);
}

function fastLogarithm(result: Value, x: Value, base: Value, _: Value, count: i32): i32 {
  if (!isOneNumber(x, count)) return DECLINED;
  if (count == 1) return giveNumber(result, mathLog(x.number));
  return base.isNumber ? giveNumber(result, mathLogInBase(x.number, base.number)) : DECLINED;
}

function onSomeNumbers(): i32 {
  return returnForNumbers(max(argumentCount(), 1));
}

/**
 * The earlier of two numbers wins unless the later is beyond it, which decides NaN and zero's sign.
 * @inline
 */
function extreme(
  isMax: bool,
  result: Value,
  first: Value,
  second: Value,
  rest: Value,
  count: i32,
): i32 {
  if (!isOneNumber(first, count)) return DECLINED;
  let best = f64x2.splat(first.number);
  for (let position = 2; position <= count; position++) {
    const other = laterArgument(second, rest, position);
    if (!other.isNumber) return DECLINED;
    // Only the vector instructions have this rule without a branch.
    const lanes = f64x2.splat(other.number);
    best = isMax ? f64x2.pmax(best, lanes) : f64x2.pmin(best, lanes);
  }
  return giveNumber(result, f64x2.extract_lane(best, 0));
}

function clamp(): i32 {
  requireNumber(1);
  if (!(requireNumber(2) <= requireNumber(3))) {
    argumentError(3, "max must be greater than or equal to min");
  }
  return returnFastResult(3);
}

function fastClamp(result: Value, x: Value, low: Value, high: Value, count: i32): i32 {
  if (!areThreeNumbers(x, low, high, count) || !(low.number <= high.number)) return DECLINED;
  const raised = x.number < low.number ? low.number : x.number;
  return giveNumber(result, raised > high.number ? high.number : raised);
}

function map(): i32 {
  const x = checkNumber(1);
  const fromStart = checkNumber(2);
  const fromEnd = checkNumber(3);
  const toStart = checkNumber(4);
  const toEnd = checkNumber(5);
  return returnNumber(toStart + ((x - fromStart) * (toEnd - toStart)) / (fromEnd - fromStart));
}

function fastLerp(result: Value, start: Value, end: Value, share: Value, count: i32): i32 {
  if (!areThreeNumbers(start, end, share, count)) return DECLINED;
  if (share.number == 1) return giveNumber(result, end.number);
  return giveNumber(result, start.number + (end.number - start.number) * share.number);
}
