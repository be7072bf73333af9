import { AUX_FLAG, AUX_OPERAND_MASK, Op, type Instruction } from "../../../../decoder/index.ts";
import { SeenBranch } from "../../../../abi/feedback.ts";
import { Metamethod, Tag } from "../../../../abi/tags.ts";
import type { Node } from "../../ir/graph.ts";
import type { Builder } from "../builder/builder.ts";
import { jumpIf } from "../control/jumps.ts";
import { lacksMetamethod } from "../objects/objects.ts";
import {
  asAny,
  floatOf,
  hasTag,
  isNumeric,
  isTruthy,
  knownTag,
  object,
  tagOf,
  type Value,
} from "../builder/values.ts";

const OPERAND_KINDS = SeenBranch.Numbers | SeenBranch.Plain | SeenBranch.Other;
const NOT_SIMPLE: ReadonlySet<Tag | undefined> = new Set([
  Tag.Table,
  Tag.Record,
  Tag.Userdata,
  Tag.Vector,
]);

export function translateTest(b: Builder, instruction: Instruction): void {
  if (b.exitsAsCold(b.seen !== 0)) return;
  const truth = isTruthy(b, b.read(instruction.a));
  jumpIf(b, instruction, instruction.op === Op.JumpIf ? truth : b.not(truth));
}

/** JUMPXEQKNIL, JUMPXEQKB, JUMPXEQKN and JUMPXEQKS. */
export function translateConstantTest(b: Builder, instruction: Instruction): void {
  if (b.exitsAsCold(b.seen !== 0)) return;
  const { op, aux } = instruction;
  let value = b.read(instruction.a);
  let isEqual: Node;
  if (op === Op.JumpIfNil || op === Op.JumpIfBoolean) {
    isEqual = hasTag(b, value, op === Op.JumpIfNil ? Tag.Nil : Tag.False + (aux & 1));
  } else {
    if ((b.seen & OPERAND_KINDS) === SeenBranch.Numbers && b.maySpeculate())
      value = b.expect(value, Tag.Number);
    isEqual = equalsSimple(b, value, b.constant(aux & AUX_OPERAND_MASK));
  }
  jumpIf(b, instruction, aux & AUX_FLAG ? b.not(isEqual) : isEqual);
}

export function translateEquality(b: Builder, instruction: Instruction): void {
  if (b.exitsAsCold(b.seen !== 0)) return;
  const kinds = b.seen & OPERAND_KINDS;
  const fast = (): Node => {
    const read = (register: number): Value =>
      kinds === SeenBranch.Numbers && b.maySpeculate()
        ? b.expect(b.read(register), Tag.Number)
        : b.read(register);
    const left = read(instruction.a);
    const right = read(instruction.aux);
    if (isSimple(right)) return equalsSimple(b, left, right);
    if (isSimple(left)) return equalsSimple(b, right, left);
    if (kinds !== SeenBranch.Plain) return equalsWithoutMetamethod(b, left, right);
    // Most values of unknown type that are compared are names.
    const name = object(Tag.String, b.op("i32.wrap", asAny(b, right).payload));
    return b.either(
      hasTag(b, right, Tag.String),
      () => equalsSimple(b, left, name),
      () => equalsWithoutMetamethod(b, left, right),
    );
  };
  const isEqual = b.attempt(kinds !== 0 && !(kinds & SeenBranch.Other), fast, () =>
    b.runSlowly(instruction, "compare"),
  );
  jumpIf(b, instruction, instruction.op === Op.JumpIfEqual ? isEqual : b.not(isEqual));
}

/** Whether the value is of a known type that has no `__eq` and is no vector. */
function isSimple(value: Value): boolean {
  const tag = knownTag(value);
  return value.kind !== "any" && !NOT_SIMPLE.has(tag);
}

function equalsSimple(b: Builder, value: Value, simple: Value): Node {
  if (value.kind === "whole" && simple.kind === "whole")
    return b.op("i64.eq", value.node, simple.node);
  const isSameTag = b.op("i32.eq", tagOf(b, value), tagOf(b, simple));
  if (simple.kind === "nil" || simple.kind === "boolean") return isSameTag;
  const { payload } = asAny(b, value);
  // Only zero has two forms, and only NaN differs from itself. Bits take one branch where floats take two.
  const hasOneForm = simple.kind === "whole" && (simple.min > 0 || simple.max < 0);
  if (isNumeric(simple) && !(hasOneForm && simple.node.isConstant))
    return b.all(isSameTag, b.op("f64.eq", b.op("f64.reinterpret", payload), floatOf(b, simple)));
  if (simple.kind === "object")
    return b.all(isSameTag, b.op("i32.eq", b.op("i32.wrap", payload), simple.node));
  return b.all(isSameTag, b.op("i64.eq", payload, asAny(b, simple).payload));
}

function equalsWithoutMetamethod(b: Builder, left: Value, right: Value): Node {
  const tag = tagOf(b, left);
  const first = asAny(b, left).payload;
  const second = asAny(b, right).payload;
  const byIdentity = (): Node => {
    const needsMore = (1 << Tag.Number) | (1 << Tag.Vector) | (1 << Tag.Userdata);
    b.check(b.not(b.op("i32.and", b.op("i32.shl", 1, tag), needsMore)));
    // Memory near zero reads as zeros, and so as a table without a metatable.
    const isAggregate = b.op("i32.le_u", b.op("i32.sub", tag, Tag.Table), Tag.Record - Tag.Table);
    const table = b.select(isAggregate, b.op("i32.wrap", first), b.i32(0));
    b.check(lacksMetamethod(b, object(Tag.Table, table), Metamethod.Equal));
    return b.op("i64.eq", first, second);
  };
  const asNumbers = (): Node =>
    b.op("f64.eq", b.op("f64.reinterpret", first), b.op("f64.reinterpret", second));
  const mayBeNumbers = (b.seen & OPERAND_KINDS) !== SeenBranch.Plain;
  return b.either(
    b.op("i32.eq", tag, tagOf(b, right)),
    () =>
      mayBeNumbers
        ? b.either(b.op("i32.eq", tag, Tag.Number), asNumbers, byIdentity)
        : byIdentity(),
    () => b.i32(0),
  );
}

export function translateOrder(b: Builder, instruction: Instruction): void {
  if (b.exitsAsCold(b.seen !== 0)) return;
  const { op } = instruction;
  const isStrict = op === Op.JumpIfLess || op === Op.JumpIfNotLess;
  const kinds = b.seen & OPERAND_KINDS;
  const asNumbers = (): Node => {
    const left = b.expect(b.read(instruction.a), Tag.Number);
    const right = b.expect(b.read(instruction.aux), Tag.Number);
    if (left.kind === "whole" && right.kind === "whole")
      return b.op(isStrict ? "i64.lt_s" : "i64.le_s", left.node, right.node);
    return b.op(isStrict ? "f64.lt" : "f64.le", floatOf(b, left), floatOf(b, right));
  };
  const asStrings = (): Node => {
    const left = b.expectObject(b.read(instruction.a), Tag.String);
    const right = b.expectObject(b.read(instruction.aux), Tag.String);
    return b.op(
      isStrict ? "i32.lt_s" : "i32.le_s",
      b.callCore("compareStrings", [], left.node, right.node),
      0,
    );
  };
  const isConfident = kinds === SeenBranch.Numbers || kinds === SeenBranch.Plain;
  const holds = b.attempt(isConfident, kinds === SeenBranch.Plain ? asStrings : asNumbers, () =>
    b.runSlowly(instruction, "compare"),
  );
  jumpIf(b, instruction, op === Op.JumpIfLess || op === Op.JumpIfLessEqual ? holds : b.not(holds));
}

/** AND, OR, ANDK and ORK. */
export function translateChoice(b: Builder, { op, a, b: first, c }: Instruction): void {
  const keepFirst = (): void => b.write(a, b.read(first));
  const takeSecond = (): void =>
    b.write(a, op === Op.And || op === Op.Or ? b.read(c) : b.constant(c));
  const isAnd = op === Op.And || op === Op.AndConstant;
  b.either(
    isTruthy(b, b.read(first)),
    isAnd ? takeSecond : keepFirst,
    isAnd ? keepFirst : takeSecond,
  );
}
