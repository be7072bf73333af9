import { BuiltinId } from "../../../../decoder/index.ts";
import { Tag } from "../../../../abi/tags.ts";
import type { Node } from "../../ir/graph.ts";
import type { Operator } from "../../ir/operators.ts";
import type { Builder } from "../builder/builder.ts";
import {
  componentOf,
  number,
  numberConstant,
  vector,
  vectorOf,
  type Value,
} from "../builder/values.ts";
import { form, type InlineForm, type InlineForms } from "./form.ts";

function ofVectors(
  min: number,
  max: number,
  compute: (b: Builder, ...vectors: Node[]) => Value,
): InlineForm {
  return form(min, max, (b, ...args) =>
    compute(b, ...args.map((arg) => b.expectScalar(arg, Tag.Vector))),
  );
}

function eachLane(operator: Operator): InlineForm {
  return ofVectors(1, 1, (b, lanes) => vector(b.op(operator, lanes)));
}

function folding(operator: Operator): InlineForm {
  return ofVectors(1, Infinity, (b, ...vectors) =>
    vector(vectors.reduce((best, other) => b.op(operator, best, other))),
  );
}

function dot(b: Builder, left: Node, right: Node): Node {
  const products = b.op("f32x4.mul", left, right);
  return [0, 1, 2]
    .map((axis) => componentOf(b, products, axis))
    .reduce((sum, term) => b.op("f32.add", sum, term));
}

function magnitude(b: Builder, lanes: Node): Node {
  return b.op("f32.sqrt", dot(b, lanes, lanes));
}

function cross(b: Builder, left: Node, right: Node): Value {
  const product = (first: Node, second: Node): Node => b.op("f32x4.mul", first, second);
  const rotated = (lanes: Node): Node => b.op("vector.rotate", lanes);
  return vector(
    rotated(b.op("f32x4.sub", product(left, rotated(right)), product(rotated(left), right))),
  );
}

function create(b: Builder, x: Value, y: Value, z: Value = numberConstant(b, 0)): Value {
  return vectorOf(
    b,
    [x, y, z].map((component) => b.op("f32.demote", b.expectFloat(component))),
  );
}

function lerp(b: Builder, from: Value, to: Value, by: Value): Value {
  const start = b.expectScalar(from, Tag.Vector);
  const end = b.expectScalar(to, Tag.Vector);
  const share = b.op("f32.demote", b.expectFloat(by));
  const between = (): Node =>
    b.op(
      "f32x4.add",
      start,
      b.op("f32x4.mul", b.op("f32x4.sub", end, start), b.op("f32x4.splat", share)),
    );
  return vector(b.choose(b.not(b.op("f32.eq", share, 1)), between, () => end));
}

export const VECTOR_FORMS: InlineForms = {
  [BuiltinId.VectorCreate]: form(2, 3, create),
  [BuiltinId.VectorDot]: ofVectors(2, 2, (b, left, right) =>
    number(b.op("f64.promote", dot(b, left, right))),
  ),
  [BuiltinId.VectorMagnitude]: ofVectors(1, 1, (b, lanes) =>
    number(b.op("f64.promote", magnitude(b, lanes))),
  ),
  [BuiltinId.VectorNormalize]: ofVectors(1, 1, (b, lanes) =>
    vector(b.op("f32x4.mul", lanes, b.op("f32x4.splat", b.op("f32.div", 1, magnitude(b, lanes))))),
  ),
  [BuiltinId.VectorCross]: ofVectors(2, 2, cross),
  [BuiltinId.VectorFloor]: eachLane("f32x4.floor"),
  [BuiltinId.VectorCeil]: eachLane("f32x4.ceil"),
  [BuiltinId.VectorAbs]: eachLane("f32x4.abs"),
  [BuiltinId.VectorMin]: folding("f32x4.pmin"),
  [BuiltinId.VectorMax]: folding("f32x4.pmax"),
  [BuiltinId.VectorLerp]: form(3, 3, lerp),
};
