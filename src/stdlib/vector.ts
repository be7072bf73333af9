// Vectors are computed in single precision, in the lanes x, y, 0, z.

import { BuiltinId } from "../abi/builtin-id";
import { CASE_BIT, Char } from "../heap/characters";
import { setTypeMetatable } from "../heap/objects/metatables";
import { byteString } from "../heap/objects/string";
import { newTable, setFrozen } from "../heap/objects/table";
import { DECLINED, Tag } from "../abi/tags";
import { Value } from "../heap/objects/value";
import {
  argument,
  argumentCount,
  argumentError,
  beforeZero,
  builtinError,
  checkString,
  checkTag,
  defineField,
  defineFunction,
  defineLibrary,
  newBuiltinClosure,
  returnNumber,
} from "./api";
import {
  areTwoNumbers,
  defineFast,
  giveNumber,
  giveValue,
  laterArgument,
  requireNumber,
  returnFastResult,
  returnForNumbers,
  returnForTagged,
} from "./fast-forms";
import { mathAtan2 } from "./math/inverse-trigonometry";

export function openVector(): void {
  const library = defineLibrary("vector", 14);
  defineFast(library, "create", BuiltinId.VectorCreate, create, fastCreate);
  defineFast(
    library,
    "magnitude",
    BuiltinId.VectorMagnitude,
    onVector,
    (result, v, _2, _3, count) =>
      count >= 1 && v.isVector ? giveNumber(result, magnitude(v.lanes)) : DECLINED,
  );
  defineFast(
    library,
    "normalize",
    BuiltinId.VectorNormalize,
    onVector,
    (result, v, _2, _3, count) =>
      count >= 1 && v.isVector ? giveLanes(result, normalize(v.lanes)) : DECLINED,
  );
  defineFast(library, "cross", BuiltinId.VectorCross, onTwoVectors, (result, a, b, _, count) =>
    areTwoVectors(a, b, count) ? giveLanes(result, cross(a.lanes, b.lanes)) : DECLINED,
  );
  defineFast(library, "dot", BuiltinId.VectorDot, onTwoVectors, (result, a, b, _, count) =>
    areTwoVectors(a, b, count) ? giveNumber(result, dot(a.lanes, b.lanes)) : DECLINED,
  );
  defineFunction(library, "angle", angle);
  defineFast(library, "floor", BuiltinId.VectorFloor, onVector, (result, v, _2, _3, count) =>
    count >= 1 && v.isVector ? giveLanes(result, f32x4.floor(v.lanes)) : DECLINED,
  );
  defineFast(library, "ceil", BuiltinId.VectorCeil, onVector, (result, v, _2, _3, count) =>
    count >= 1 && v.isVector ? giveLanes(result, f32x4.ceil(v.lanes)) : DECLINED,
  );
  defineFast(library, "abs", BuiltinId.VectorAbs, onVector, (result, v, _2, _3, count) =>
    count >= 1 && v.isVector ? giveLanes(result, f32x4.abs(v.lanes)) : DECLINED,
  );
  defineFast(library, "sign", BuiltinId.VectorSign, onVector, (result, v, _2, _3, count) =>
    count >= 1 && v.isVector ? giveLanes(result, signs(v.lanes)) : DECLINED,
  );
  defineFast(library, "clamp", BuiltinId.VectorClamp, clamp, fastClamp);
  defineFast(library, "max", BuiltinId.VectorMax, onSomeVectors, (result, a, b, rest, count) =>
    extreme(true, result, a, b, rest, count),
  );
  defineFast(library, "min", BuiltinId.VectorMin, onSomeVectors, (result, a, b, rest, count) =>
    extreme(false, result, a, b, rest, count),
  );
  defineFast(library, "lerp", BuiltinId.VectorLerp, lerp, fastLerp);
  defineField(library, "zero").setVector(0, 0, 0);
  defineField(library, "one").setVector(1, 1, 1);

  const metatable = newTable(0, 1);
  defineField(metatable, "__index").setObject(newBuiltinClosure(null, component));
  setFrozen(metatable, true);
  setTypeMetatable(Tag.Vector, metatable);
}

function checkVector(position: i32): Value {
  return checkTag(position, Tag.Vector);
}

function onVector(): i32 {
  return returnForTagged(Tag.Vector, 1);
}

function onTwoVectors(): i32 {
  return returnForTagged(Tag.Vector, 2);
}

function onSomeVectors(): i32 {
  return returnForTagged(Tag.Vector, max(argumentCount(), 1));
}

/** @inline */
function areTwoVectors(first: Value, second: Value, count: i32): bool {
  return count >= 2 && first.isVector && second.isVector;
}

/** @inline */
function giveLanes(result: Value, lanes: v128): i32 {
  result.setLanes(lanes);
  return 1;
}

/** @inline */
function dot(left: v128, right: v128): f32 {
  const products = f32x4.mul(left, right);
  return (
    f32x4.extract_lane(products, 0) +
    f32x4.extract_lane(products, 1) +
    f32x4.extract_lane(products, 3)
  );
}

/** @inline */
function magnitude(lanes: v128): f32 {
  return sqrt(dot(lanes, lanes));
}

/** @inline */
function normalize(lanes: v128): v128 {
  return f32x4.mul(lanes, f32x4.splat(1 / magnitude(lanes)));
}

/**
 * Gives y, z, x for x, y, z.
 * @inline
 */
function rotate(lanes: v128): v128 {
  return v128.shuffle<f32>(lanes, lanes, 1, 3, 2, 0);
}

/** @inline */
function cross(left: v128, right: v128): v128 {
  return rotate(f32x4.sub(f32x4.mul(left, rotate(right)), f32x4.mul(rotate(left), right)));
}

/** @inline */
function signs(lanes: v128): v128 {
  // A comparison that holds gives the integer −1.
  const zero = f32x4.splat(0);
  return f32x4.convert_i32x4_s(i32x4.sub(f32x4.lt(lanes, zero), f32x4.gt(lanes, zero)));
}

function create(): i32 {
  return returnForNumbers(argumentCount() >= 3 ? 3 : 2);
}

function fastCreate(result: Value, x: Value, y: Value, z: Value, count: i32): i32 {
  if (!areTwoNumbers(x, y, count) || (count > 2 && !z.isNumber)) return DECLINED;
  result.setVector(f32(x.number), f32(y.number), count > 2 ? f32(z.number) : 0);
  return 1;
}

function angle(): i32 {
  const from = checkVector(1).lanes;
  const to = checkVector(2).lanes;
  const normal = cross(from, to);
  const isClockwise = !argument(3).isNil && dot(normal, checkVector(3).lanes) < 0;
  const radians = mathAtan2(magnitude(normal), dot(from, to));
  return returnNumber(isClockwise ? -radians : radians);
}

function clamp(): i32 {
  checkVector(1);
  const low = checkVector(2);
  const high = checkVector(3);
  checkBounds("x", low.x, high.x);
  checkBounds("y", low.y, high.y);
  checkBounds("z", low.z, high.z);
  return returnFastResult(3);
}

function checkBounds(axis: string, low: f32, high: f32): void {
  if (low <= high) return;
  const name = byteString(axis.charCodeAt(0));
  argumentError(3, "max.%s must be greater than or equal to min.%s", name, name);
}

function fastClamp(result: Value, value: Value, low: Value, high: Value, count: i32): i32 {
  if (count < 3 || !value.isVector || !low.isVector || !high.isVector) return DECLINED;
  if (!i32x4.all_true(f32x4.le(low.lanes, high.lanes))) return DECLINED;
  return giveLanes(result, f32x4.pmin(f32x4.pmax(value.lanes, low.lanes), high.lanes));
}

/** @inline */
function extreme(
  isMax: bool,
  result: Value,
  first: Value,
  second: Value,
  rest: Value,
  count: i32,
): i32 {
  if (count < 1 || !first.isVector) return DECLINED;
  let best = first.lanes;
  for (let position = 2; position <= count; position++) {
    const other = laterArgument(second, rest, position);
    if (!other.isVector) return DECLINED;
    best = isMax ? f32x4.pmax(best, other.lanes) : f32x4.pmin(best, other.lanes);
  }
  return giveLanes(result, best);
}

function lerp(): i32 {
  checkVector(1);
  checkVector(2);
  requireNumber(3);
  return returnFastResult(3);
}

function fastLerp(result: Value, start: Value, end: Value, share: Value, count: i32): i32 {
  if (count < 3 || !start.isVector || !end.isVector || !share.isNumber) return DECLINED;
  if (f32(share.number) == 1) return giveValue(result, end);
  const travelled = f32x4.mul(f32x4.sub(end.lanes, start.lanes), f32x4.splat(f32(share.number)));
  return giveLanes(result, f32x4.add(start.lanes, travelled));
}

/** `__index`. */
function component(): i32 {
  const vector = checkVector(1);
  const name = checkString(2);
  const letter = name.length == 1 ? name.byteAt(0) | CASE_BIT : 0;
  if (letter == Char.x) return returnNumber(vector.x);
  if (letter == Char.y) return returnNumber(vector.y);
  if (letter == Char.z) return returnNumber(vector.z);
  builtinError("attempt to index vector with '%s'", beforeZero(name));
  return unreachable();
}
