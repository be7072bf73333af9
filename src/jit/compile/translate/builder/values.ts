// Luau values during translation: as many IR nodes as their known type needs.

import { Tag } from "../../../../abi/tags.ts";
import { PAYLOAD_OFFSET, TAG_OFFSET, type Emitter } from "../../ir/emitter.ts";
import type { Node } from "../../ir/graph.ts";
import { newAccess, type Alias } from "../../ir/memory.ts";
import { VECTOR_LANES } from "../../ir/operators.ts";
import type { ConstantProfile } from "../../profile.ts";

export interface AnyValue {
  readonly kind: "any";
  readonly payload: Node;
  readonly tagWord: Node;
}

/** A number that is an integer within these bounds, and not minus zero, held as an i64. */
export interface WholeValue {
  readonly kind: "whole";
  readonly node: Node;
  readonly min: number;
  readonly max: number;
  /** The same number as an f64, if it came from one. */
  readonly float?: Node;
}

export interface ObjectValue {
  readonly kind: "object";
  readonly node: Node;
  readonly tag: Tag;
  /** What loads from the object are anchored to, if a check gave it its type. */
  readonly proof?: Node;
}

/** The node is an i32 of 0 or 1, an f64, an i64 and a v128 in turn. */
export interface ScalarValue {
  readonly kind: "boolean" | "number" | "integer" | "vector";
  readonly node: Node;
}

export type Value = (
  | AnyValue
  | WholeValue
  | ObjectValue
  | ScalarValue
  | { readonly kind: "nil" }
) & {
  /** The value that this one is, with its type checked. */
  readonly refines?: AnyValue;
};

/** The form of a value, without its nodes. */
export type Representation =
  | { readonly kind: "any" | "nil" | ScalarValue["kind"] }
  | Pick<WholeValue, "kind" | "min" | "max">
  | Pick<ObjectValue, "kind" | "tag">;

export const NIL: Value = { kind: "nil" };
export const INT32_RANGE = { min: -(2 ** 31), max: 2 ** 31 - 1 } as const;
export const UINT32_RANGE = { min: 0, max: 2 ** 32 - 1 } as const;

export function number(node: Node): Value {
  return { kind: "number", node };
}

export function boolean(node: Node): Value {
  return { kind: "boolean", node };
}

export function vector(node: Node): Value {
  return { kind: "vector", node };
}

export function integer(node: Node): Value {
  return { kind: "integer", node };
}

export function whole(node: Node, min: number, max: number): WholeValue {
  return { kind: "whole", node, min, max };
}

/** An i32, read as unsigned, that is at most `max`. */
export function unsigned(emit: Emitter, node: Node, max: number = UINT32_RANGE.max): WholeValue {
  return whole(emit.op("i64.extend_u", node), 0, max);
}

export function object(tag: Tag, node: Node, proof?: Node): ObjectValue {
  return { kind: "object", tag, node, proof };
}

export function numberConstant(emit: Emitter, value: number): Value {
  const isWhole = Number.isSafeInteger(value) && !Object.is(value, -0);
  return isWhole ? whole(emit.i64(value), value, value) : number(emit.f64(value));
}

export function constantValue(emit: Emitter, constant: ConstantProfile): Value {
  switch (constant.tag) {
    case Tag.Nil:
      return NIL;
    case Tag.False:
    case Tag.True:
      return boolean(emit.i32(constant.tag - Tag.False));
    case Tag.Number:
      // A NaN has to keep its sign, which `print` shows.
      return Number.isNaN(constant.number)
        ? number(emit.op("f64.reinterpret", emit.i64(constant.bits!)))
        : numberConstant(emit, constant.number!);
    case Tag.Integer:
      return integer(emit.i64(constant.bits!));
    case Tag.Vector:
      return vectorOf(
        emit,
        constant.vector!.map((component) => emit.graph.constant("f32", component)),
      );
    default:
      return object(constant.tag, emit.link(constant.link!));
  }
}

/** The vector of three f32 nodes. */
export function vectorOf(emit: Emitter, [x, y, z]: readonly Node[]): Value {
  const withY = emit.lane("f32x4.replace_lane", VECTOR_LANES[1], emit.op("f32x4.splat", x!), y!);
  return vector(emit.lane("f32x4.replace_lane", VECTOR_LANES[2], withY, z!));
}

export function componentOf(emit: Emitter, lanes: Node, axis: number): Node {
  return emit.lane("f32x4.extract_lane", VECTOR_LANES[axis]!, lanes);
}

export function isNumeric(value: Representation): boolean {
  return value.kind === "number" || value.kind === "whole";
}

const TAGS = {
  nil: Tag.Nil,
  number: Tag.Number,
  whole: Tag.Number,
  integer: Tag.Integer,
  vector: Tag.Vector,
} as const;

/** The tag, where the representation settles it. */
export function knownTag(value: Representation): Tag | undefined {
  if (value.kind === "object") return value.tag;
  return value.kind === "any" || value.kind === "boolean" ? undefined : TAGS[value.kind];
}

export function tagOf(emit: Emitter, value: Value): Node {
  if (value.kind === "any") return emit.op("i32.wrap", value.tagWord);
  return value.kind === "boolean"
    ? emit.op("i32.add", value.node, Tag.False)
    : emit.i32(knownTag(value)!);
}

export function hasTag(emit: Emitter, value: Value, tag: Tag): Node {
  if (value.kind !== "boolean") return emit.op("i32.eq", tagOf(emit, value), tag);
  return tag === Tag.True ? value.node : tag === Tag.False ? emit.not(value.node) : emit.i32(0);
}

export function isTruthy(emit: Emitter, value: Value): Node {
  return value.kind === "boolean" ? value.node : emit.op("i32.lt_u", Tag.False, tagOf(emit, value));
}

/** The f64 of a value that is known to be a number. */
export function floatOf(emit: Emitter, value: Value): Node {
  return value.kind === "whole"
    ? (value.float ?? emit.op("f64.convert_s.i64", value.node))
    : (value as ScalarValue).node;
}

/** The first of the value's two words: an f64 for a number, and an i64 for any other. */
export function payloadOf(emit: Emitter, value: Value): Node {
  switch (value.kind) {
    case "any":
      return value.payload;
    case "object":
      return emit.op("i64.extend_u", value.node);
    case "whole":
      return floatOf(emit, value);
    case "number":
    case "integer":
      return value.node;
    case "vector":
      return emit.op("vector.payload", value.node);
    default:
      return emit.i64(0);
  }
}

export function tagWordOf(emit: Emitter, value: Value): Node {
  if (value.kind === "any") return value.tagWord;
  if (value.kind === "vector") return emit.op("vector.tagWord", value.node);
  return value.kind === "boolean"
    ? emit.op("i64.extend_u", tagOf(emit, value))
    : emit.i64(knownTag(value)!);
}

export function asAny(emit: Emitter, value: Value): AnyValue {
  if (value.kind === "any") return value;
  const payload = payloadOf(emit, value);
  return {
    kind: "any",
    payload: payload.type === "f64" ? emit.op("i64.reinterpret", payload) : payload,
    tagWord: tagWordOf(emit, value),
  };
}

/** The typed form of a value that `proof` shows to have this tag. */
export function unbox(emit: Emitter, refines: AnyValue, tag: Tag, proof: Node): Value {
  const { payload, tagWord } = refines;
  switch (tag) {
    case Tag.Nil:
      return { kind: "nil", refines };
    case Tag.Number:
      return { kind: "number", node: emit.op("f64.reinterpret", payload), refines };
    case Tag.Integer:
      return { kind: "integer", node: payload, refines };
    case Tag.Vector:
      return { kind: "vector", node: emit.op("vector.fromWords", payload, tagWord), refines };
    default:
      return { kind: "object", tag, node: emit.op("i32.wrap", payload), proof, refines };
  }
}

export function loadValue(
  emit: Emitter,
  alias: Alias,
  address: Node,
  offset = 0,
  anchor?: Node,
): AnyValue {
  const payload = emit.load(newAccess(alias, offset + PAYLOAD_OFFSET, "i64"), address, anchor);
  const tagWord = emit.load(newAccess(alias, offset + TAG_OFFSET, "i64"), address, anchor);
  return { kind: "any", payload, tagWord };
}

export function storeValue(
  emit: Emitter,
  alias: Alias,
  address: Node,
  offset: number,
  value: Value,
): void {
  emit.storeWords(alias, address, offset, payloadOf(emit, value), tagWordOf(emit, value));
}

/** The least general representation that holds both. */
export function join(left: Representation, right: Representation): Representation {
  if (left.kind === "whole" && right.kind === "whole") {
    return {
      kind: "whole",
      min: Math.min(left.min, right.min),
      max: Math.max(left.max, right.max),
    };
  }
  if (left.kind === "object")
    return knownTag(right) === left.tag ? { kind: "object", tag: left.tag } : { kind: "any" };
  if (isNumeric(left) && isNumeric(right)) return { kind: "number" };
  return left.kind === right.kind && left.kind !== "whole" ? { kind: left.kind } : { kind: "any" };
}

/** The nodes of a value in a representation that holds it. */
export function nodesAs(emit: Emitter, value: Value, form: Representation): Node[] {
  if (form.kind === "number") return [floatOf(emit, value)];
  if (form.kind === "any" || value.kind === "any") {
    const { payload, tagWord } = asAny(emit, value);
    return [payload, tagWord];
  }
  return value.kind === "nil" ? [] : [value.node];
}

/** The inverse of `nodesAs`. An object's loads are anchored to `proof`. */
export function fromNodes(form: Representation, nodes: readonly Node[], proof: Node): Value {
  switch (form.kind) {
    case "nil":
      return NIL;
    case "any":
      return { kind: "any", payload: nodes[0]!, tagWord: nodes[1]! };
    case "whole":
      return whole(nodes[0]!, form.min, form.max);
    case "object":
      return object(form.tag, nodes[0]!, proof);
    default:
      return { kind: form.kind, node: nodes[0]! };
  }
}
