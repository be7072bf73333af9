import type { CoreFunctionName } from "../../../../bridge/core.ts";
import { BuiltinId } from "../../../../decoder/index.ts";
import { Intrinsic, Tag } from "../../../../abi/tags.ts";
import type { Node } from "../../ir/graph.ts";
import type { Operator } from "../../ir/operators.ts";
import type { Builder } from "../builder/builder.ts";
import { boolean, floatOf, number, whole, type Value } from "../builder/values.ts";
import { form, type InlineForm, type InlineForms } from "./form.ts";

/** The largest number below a half. Adding a whole half would round 0.49999999999999994 up. */
const ALMOST_HALF = 0.49999999999999994;
const RADIANS_PER_DEGREE = Math.PI / 180;

function ofFloats(count: number, compute: (b: Builder, ...floats: Node[]) => Node): InlineForm {
  return form(count, count, (b, ...args) =>
    number(compute(b, ...args.map((arg) => b.expectFloat(arg)))),
  );
}

function inCore(name: CoreFunctionName, count = 1): InlineForm {
  return ofFloats(count, (b, ...floats) => b.callPure(name, ...floats));
}

function rounding(compute: (b: Builder, float: Node) => Node): InlineForm {
  return form(1, 1, (b, value) =>
    value.kind === "whole" ? value : number(compute(b, b.expectFloat(value))),
  );
}

function test(compute: (b: Builder, float: Node) => Node): InlineForm {
  return form(1, 1, (b, value) => boolean(compute(b, b.expectFloat(value))));
}

/** wasm's own `min` and `max` treat NaN differently; the vector `pmin` and `pmax` are Luau's exactly. */
function extreme(b: Builder, isMax: boolean, first: Value, second: Value): Value {
  const left = b.expect(first, Tag.Number);
  const right = b.expect(second, Tag.Number);
  if (left.kind === "whole" && right.kind === "whole") {
    const pick = isMax ? Math.max : Math.min;
    const [low, high] = isMax ? [left.node, right.node] : [right.node, left.node];
    return whole(
      b.select(b.op("i64.lt_s", low, high), right.node, left.node),
      pick(left.min, right.min),
      pick(left.max, right.max),
    );
  }
  const operator: Operator = isMax ? "f64x2.pmax" : "f64x2.pmin";
  const lanesOf = (value: Value): Node => b.op("f64x2.splat", floatOf(b, value));
  return number(laneOf(b, b.op(operator, lanesOf(left), lanesOf(right)), 0));
}

function extremeOfAll(isMax: boolean): InlineForm {
  return form(1, Infinity, (b, first, ...rest) =>
    rest.reduce((best, other) => extreme(b, isMax, best, other), b.expect(first, Tag.Number)),
  );
}

function absolute(b: Builder, value: Value): Value {
  if (value.kind !== "whole") return number(b.op("f64.abs", b.expectFloat(value)));
  const { node, min, max } = value;
  return whole(
    b.select(b.op("i64.lt_s", node, 0), b.op("i64.sub", 0, node), node),
    0,
    Math.max(max, -min),
  );
}

function clamp(b: Builder, value: Value, low: Value, high: Value): Value {
  b.check(b.op("f64.le", b.expectFloat(low), b.expectFloat(high)));
  return extreme(b, false, extreme(b, true, value, low), high);
}

function sign(b: Builder, value: Value): Value {
  const float = b.expectFloat(value);
  return whole(
    b.op("i64.extend_s", b.op("i32.sub", b.op("f64.lt", 0, float), b.op("f64.lt", float, 0))),
    -1,
    1,
  );
}

function noise(b: Builder, ...args: Value[]): Value {
  const point = [0, 1, 2].map((axis) =>
    b.op("f32.demote", args[axis] ? b.expectFloat(args[axis]) : b.f64(0)),
  );
  return number(b.op("f64.promote", b.callPure("noiseAt", ...point)));
}

function laneOf(b: Builder, pair: Node, lane: number): Node {
  return b.lane("f64x2.extract_lane", lane, pair);
}

/** Of `sin` and `cos` of one angle, the later is redundant. */
function onCircle(lane: number): InlineForm {
  return ofFloats(1, (b, angle) => laneOf(b, b.callPure("sineAndCosine", angle), lane));
}

/** The logarithm of a constant base leaves any loop that it is in. The core has a short cut for two. */
export function power(b: Builder, base: Node, exponent: Node): Node {
  if (exponent.isConstant && exponent.value === 2) return b.op("f64.mul", base, base);
  if (!base.isConstant || base.value === 2) return b.callPure("power", base, exponent);
  return b.callPure("powerFromLogarithm", base, exponent, b.callPure("logarithmOfBase", base));
}

function logarithm(b: Builder, value: Value, baseValue?: Value): Value {
  const x = b.expectFloat(value);
  if (!baseValue) return number(b.callPure("mathLog", x));
  const base = b.expectFloat(baseValue);
  if (!base.isConstant) return number(b.callPure("mathLogInBase", x, base));
  if (base.value === 2) return number(b.callPure("mathLog2", x));
  if (base.value === 10) return number(b.callPure("mathLog10", x));
  return number(b.op("f64.div", b.callPure("mathLog", x), b.callPure("mathLog", base)));
}

function map(b: Builder, x: Node, from: Node, fromEnd: Node, to: Node, toEnd: Node): Node {
  const stretched = b.op("f64.mul", b.op("f64.sub", x, from), b.op("f64.sub", toEnd, to));
  return b.op("f64.add", to, b.op("f64.div", stretched, b.op("f64.sub", fromEnd, from)));
}

/** A form that splits a number in two. */
function splitting(split: (b: Builder, x: Node) => Node[]): InlineForm {
  return {
    minArguments: 1,
    maxArguments: 1,
    adapts: (_, resultCount) => resultCount === 2,
    translate: (b, [value]) => split(b, b.expectFloat(value!)).map((part) => number(part)),
  };
}

function splitFraction(b: Builder, x: Node): Node[] {
  const wholePart = b.op("f64.trunc", x);
  const fraction = b.select(b.op("f64.eq", x, wholePart), b.f64(0), b.op("f64.sub", x, wholePart));
  return [wholePart, b.op("f64.copysign", fraction, x)];
}

export const MATH_FORMS: InlineForms = {
  [BuiltinId.MathAbs]: form(1, 1, absolute),
  [BuiltinId.MathFloor]: rounding((b, x) => b.op("f64.floor", x)),
  [BuiltinId.MathCeil]: rounding((b, x) => b.op("f64.ceil", x)),
  [BuiltinId.MathRound]: rounding((b, x) =>
    b.op("f64.trunc", b.op("f64.add", x, b.op("f64.copysign", ALMOST_HALF, x))),
  ),
  [BuiltinId.MathSqrt]: ofFloats(1, (b, x) => b.op("f64.sqrt", x)),
  [BuiltinId.MathDeg]: ofFloats(1, (b, x) => b.op("f64.div", x, RADIANS_PER_DEGREE)),
  [BuiltinId.MathRad]: ofFloats(1, (b, x) => b.op("f64.mul", x, RADIANS_PER_DEGREE)),
  [BuiltinId.MathLerp]: ofFloats(3, (b, start, end, share) =>
    b.select(
      b.op("f64.eq", share, 1),
      end,
      b.op("f64.add", start, b.op("f64.mul", b.op("f64.sub", end, start), share)),
    ),
  ),
  [BuiltinId.MathMin]: extremeOfAll(false),
  [BuiltinId.MathMax]: extremeOfAll(true),
  [BuiltinId.MathClamp]: form(3, 3, clamp),
  [BuiltinId.MathSign]: form(1, 1, sign),
  [BuiltinId.MathIsNan]: test((b, x) => b.op("f64.ne", x, x)),
  [BuiltinId.MathIsInf]: test((b, x) => b.op("f64.eq", b.op("f64.abs", x), Infinity)),
  [BuiltinId.MathIsFinite]: test((b, x) => b.op("f64.lt", b.op("f64.abs", x), Infinity)),
  [Intrinsic.MathNoise]: form(1, 3, noise),
  [BuiltinId.MathSin]: onCircle(0),
  [BuiltinId.MathCos]: onCircle(1),
  [BuiltinId.MathTan]: inCore("mathTan"),
  [BuiltinId.MathAsin]: inCore("mathAsin"),
  [BuiltinId.MathAcos]: inCore("mathAcos"),
  [BuiltinId.MathAtan]: inCore("mathAtan"),
  [BuiltinId.MathAtan2]: inCore("mathAtan2", 2),
  [BuiltinId.MathSinh]: inCore("mathSinh"),
  [BuiltinId.MathCosh]: inCore("mathCosh"),
  [BuiltinId.MathTanh]: inCore("mathTanh"),
  [BuiltinId.MathExp]: inCore("mathExp"),
  [BuiltinId.MathLog]: form(1, 2, logarithm),
  [BuiltinId.MathLog10]: inCore("mathLog10"),
  [BuiltinId.MathFmod]: inCore("mathFmod", 2),
  [BuiltinId.MathPow]: ofFloats(2, power),
  [BuiltinId.MathLdexp]: inCore("mathLdexp", 2),
  [BuiltinId.MathFrexp]: splitting((b, x) =>
    [0, 1].map((lane) => laneOf(b, b.callPure("mathFrexp", x), lane)),
  ),
  [BuiltinId.MathModf]: splitting(splitFraction),
  [Intrinsic.MathMap]: ofFloats(5, map),
};
