import { Op } from "../../abi/op";
import { SeenBranch } from "../../abi/feedback";
import { Instruction } from "../../heap/objects/instruction";
import { findMetamethod, metamethodOf, metatableOf } from "../../heap/objects/metatables";
import { compareStrings } from "../../heap/objects/string";
import { Metamethod, Tag } from "../../abi/tags";
import { ABSENT, rawEquals, Value } from "../../heap/objects/value";
import { ListAt, observeHandler, observeOwner } from "../handler-observations";
import { callMetamethod, noteOf, placeCallee } from "../metamethod-calls";
import { Form } from "./forms";
import { at, branch, enterSlowPath, LEAVE, leaveWith, note, register } from "./operands";
import { orderError } from "../type-errors";

const TAGS_WITH_OWN_EQUALITY = (1 << Tag.Number) | (1 << Tag.Vector) | (1 << Tag.Userdata);

/** @inline */
function shareMetatable(left: Value, right: Value): bool {
  return (
    left.isAggregate &&
    left.tag == right.tag &&
    left.aggregate.metatable == right.aggregate.metatable
  );
}

/** The `__eq` that decides between two values, or nil. It is called even for one and the same. */
export function equalityHandler(left: Value, right: Value): Value {
  if (left.tag != right.tag || !(left.isAggregate || left.tag == Tag.Userdata)) return ABSENT;
  const handler = findMetamethod(metatableOf(left), Metamethod.Equal);
  if (handler.isNil || shareMetatable(left, right)) return handler;
  return rawEquals(handler, findMetamethod(metatableOf(right), Metamethod.Equal))
    ? handler
    : ABSENT;
}

/**
 * An order metamethod counts only if both operands have the same one.
 * @inline
 */
function orderHandler(event: Metamethod, left: Value, right: Value): Value {
  if (shareMetatable(left, right)) return findMetamethod(left.aggregate.metatable, event);
  const handler = metamethodOf(left, event);
  return left.tag == right.tag && rawEquals(handler, metamethodOf(right, event)) ? handler : ABSENT;
}

/** The `__lt` for two values that are not both numbers or both strings. It fails if there is none. */
export function lessHandler(left: Value, right: Value, event: Metamethod): Value {
  const handler = orderHandler(Metamethod.Less, left, right);
  if (handler.isNil) orderError(event, left, right);
  return handler;
}

/**
 * Whether tag and payload alone say if the values are equal.
 * @inline
 */
function haveIdentityOnly(left: Value, right: Value): bool {
  const tag = left.tag;
  if (tag != right.tag) return true;
  if (!left.isAggregate) return ((1 << tag) & TAGS_WITH_OWN_EQUALITY) == 0;
  const metatable = left.aggregate.metatable;
  return !metatable || !metatable.shape.mayHave(Metamethod.Equal);
}

/** @inline */
export function comparesNumbers(pc: Instruction, base: Value): bool {
  return at(base, pc.a).isNumber && at(base, pc.plus(1).a).isNumber;
}

/** @inline */
export function comparesIdentities(pc: Instruction, base: Value): bool {
  return haveIdentityOnly(at(base, pc.a), at(base, pc.plus(1).a));
}

// Each of these jumps if its comparison comes out as `expected`.

/** @inline */
export function jumpOnNumbers(
  event: Metamethod,
  expected: bool,
  pc: Instruction,
  base: Value,
): Instruction {
  const left = at(base, pc.a).number;
  const right = at(base, pc.plus(1).a).number;
  if (
    event == Metamethod.Equal
      ? left == right
      : event == Metamethod.Less
        ? left < right
        : left <= right
  )
    return branch(pc, 2, expected, SeenBranch.Numbers);
  return branch(pc, 2, !expected, SeenBranch.Numbers);
}

/** @inline */
export function jumpOnIdentities(expected: bool, pc: Instruction, base: Value): Instruction {
  const left = at(base, pc.a);
  const right = at(base, pc.plus(1).a);
  if (left.payload == right.payload && left.tag == right.tag)
    return branch(pc, 2, expected, SeenBranch.Plain);
  return branch(pc, 2, !expected, SeenBranch.Plain);
}

/** @inline */
export function jumpOnNumber(expected: bool, pc: Instruction, base: Value): Instruction {
  const value = at(base, pc.a);
  if (!value.isNumber) return branch(pc, 2, !expected, SeenBranch.Plain);
  if (value.number == pc.constant.number) return branch(pc, 2, expected, SeenBranch.Numbers);
  return branch(pc, 2, !expected, SeenBranch.Numbers);
}

/** @inline */
export function jumpOnString(expected: bool, pc: Instruction, base: Value): Instruction {
  const value = at(base, pc.a);
  if (value.string == pc.key && value.isString) return branch(pc, 2, expected);
  return branch(pc, 2, !expected);
}

/**
 * The AUX record has the boolean, and whether to invert the comparison.
 * @inline
 */
export function jumpOnBoolean(pc: Instruction, base: Value): Instruction {
  const aux = pc.plus(1);
  return branch(pc, 2, i32(at(base, pc.a).tag == Tag.False + i32(aux.a)) != i32(aux.b));
}

/**
 * The comparison of a JUMPIFEQ, JUMPIFLT or JUMPIFLE, or of its opposite, before that is applied. Returns 0
 * or 1, or else the `Status` of a metamethod's call.
 */
export function compare(pc: Instruction): i32 {
  enterSlowPath(pc);
  const left = register(pc.a);
  const right = register(pc.plus(1).a);
  if (pc.op == Op.JumpIfEqual || pc.op == Op.JumpIfNotEqual) {
    if (left.isNumber && right.isNumber) note(pc, SeenBranch.Numbers);
    else note(pc, haveIdentityOnly(left, right) ? SeenBranch.Plain : SeenBranch.Other);
    if (pc.seen & SeenBranch.Plain)
      pc.quicken(pc.op == Op.JumpIfEqual ? Form.JumpIfIdentical : Form.JumpIfNotIdentical);
    const handler = equalityHandler(left, right);
    return handler.isNil ? i32(rawEquals(left, right)) : ask(pc, handler, left, right, false);
  }
  const isStrict = pc.op == Op.JumpIfLess || pc.op == Op.JumpIfNotLess;
  if (left.isString && right.isString) {
    note(pc, SeenBranch.Plain);
    return i32(compareStrings(left.string, right.string) < i32(!isStrict));
  }
  if (left.isNumber && right.isNumber) {
    note(pc, SeenBranch.Numbers);
    return i32(isStrict ? left.number < right.number : left.number <= right.number);
  }
  note(pc, SeenBranch.Other);
  const handler = isStrict
    ? lessHandler(left, right, Metamethod.Less)
    : orderHandler(Metamethod.LessEqual, left, right);
  if (!handler.isNil) return ask(pc, handler, left, right, false);
  return ask(pc, lessHandler(left, right, Metamethod.LessEqual), right, left, true);
}

function ask(pc: Instruction, handler: Value, first: Value, second: Value, isNegated: bool): i32 {
  observeHandler(pc, ListAt.Aux, first, handler);
  if (!shareMetatable(first, second)) observeOwner(pc, ListAt.Aux, second);
  const callee = placeCallee();
  noteOf(callee).setBoolean(isNegated);
  const result = callMetamethod(callee, handler, first, second);
  return result ? answerIn(result) : LEAVE.operand;
}

/**
 * Given the result of a comparison's metamethod.
 * @inline
 */
export function answerIn(result: Value): i32 {
  return i32(result.isTruthy) ^ i32(noteOf(result).isTruthy);
}

/** The next instruction, given what `compare` has returned. */
export function jumpOnAnswer(pc: Instruction, answer: i32): Instruction {
  if (answer < 0) return leaveWith(answer);
  const op = pc.op;
  const expected = op == Op.JumpIfEqual || op == Op.JumpIfLess || op == Op.JumpIfLessEqual;
  return branch(pc, 2, answer == i32(expected));
}
