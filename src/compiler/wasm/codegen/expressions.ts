// The ways to ask for an expression's value. They differ in what may be overwritten on the way.

import { Op } from "../../../abi/op";
import { countOperand, fitsD } from "../bytecode/words";
import { Kind, ValueType } from "../kinds";
import { NONE } from "../support/list";
import { numberIn, Value } from "../support/value";
import {
  Binary,
  Call,
  Conditional,
  Expression,
  FieldAccess,
  FunctionExpression,
  GlobalReference,
  IndexAccess,
  Interpolation,
  Literal,
  LocalReference,
  TableConstructor,
  Unary,
  Wrapper,
} from "../syntax/tree";
import { code, constants, emitCounter, emitCoverage, frame, registerOf, Results } from "./builder";
import { emitCall } from "./calls";
import { emitClosure } from "./closures";
import { emitConditional } from "./conditions";
import { emitBinary, emitUnary } from "./operators";
import { emitField, emitGlobal, emitIndex, emitVariable } from "./reads";
import { emitInterpolation } from "./strings";
import { emitTable } from "./tables";

/** A register that an expression's value goes to. */
export enum Target {
  /** It may hold a variable that the expression reads, so only the final value may be put in it. */
  Live,
  /** It holds nothing yet, and may be used along the way. */
  Scratch,
}

export function emitInto(node: Expression, register: i32, target: Target = Target.Scratch): void {
  code.at(node);
  emitCoverage(2);
  emitCounter(node);
  if (node.value) return emitValue(node.value!, register);

  const top = frame.top;
  switch (node.kind) {
    case Kind.Local:
      emitVariable(node as LocalReference, register);
      break;
    case Kind.Field:
      emitField(node as FieldAccess, register, target);
      break;
    case Kind.Binary:
      emitBinary(node as Binary, register, target);
      break;
    case Kind.Call:
    case Kind.MethodCall:
      emitCall(node as Call, new Results(register, 1, isScratchOnTop(register, target)));
      break;
    case Kind.Global:
      emitGlobal((node as GlobalReference).name, register);
      break;
    case Kind.Index:
      emitIndex(node as IndexAccess, register);
      break;
    case Kind.Table:
      emitTable(node as TableConstructor, register, target);
      break;
    case Kind.Unary:
      emitUnary(node as Unary, register);
      break;
    case Kind.Parenthesized:
    case Kind.Assertion:
    case Kind.Instantiation:
      emitInto((node as Wrapper).inner, register, target);
      break;
    case Kind.Function:
      emitClosure(node as FunctionExpression, register);
      break;
    case Kind.Conditional:
      emitConditional(node as Conditional, register, target);
      break;
    case Kind.Interpolation:
      emitInterpolation(node as Interpolation, register, target);
      break;
    case Kind.Varargs:
      code.emit(Op.GetVarargs, register, countOperand(1));
      break;
    case Kind.Literal: {
      // Only level 0 comes here, and it does without LOADN.
      const literal = (node as Literal).literal;
      if (literal.type == ValueType.Number) emitLoadConstant(constants.value(literal), register);
      else emitValue(literal, register);
      break;
    }
    default:
      unreachable();
  }
  frame.top = top;
}

/** Whether a call can be set up from `register` upward, and so leave its result in place. */
export function isScratchOnTop(register: i32, target: Target): bool {
  return target == Target.Scratch && register == frame.top - 1;
}

/** For a register that has only unfilled ones above it, which are lent out meanwhile. */
export function emitOnTop(node: Expression, register: i32): void {
  const top = frame.top;
  frame.top = register + 1;
  emitInto(node, register);
  frame.top = top;
}

/** Returns a register with the value: a variable's own, or a new one for the caller to free. */
export function emitOperand(node: Expression): i32 {
  const own = registerOf(node);
  if (own != NONE) return own;
  const register = frame.reserve(1, node);
  emitInto(node, register);
  return register;
}

/** Evaluates an expression whose value is not wanted. */
export function emitEffects(node: Expression): void {
  const kind = node.kind;
  if (kind == Kind.Local || kind == Kind.Global || kind == Kind.Varargs) return;
  if (kind == Kind.Function || node.value) return;
  const top = frame.top;
  emitOperand(node);
  frame.top = top;
}

export function emitValue(value: Value, register: i32): void {
  const number = numberIn(value);
  if (value.type == ValueType.Nil) code.emit(Op.LoadNil, register);
  else if (value.type <= ValueType.True) code.emit(Op.LoadBoolean, register, i32(value.isTruthy));
  else if (isImmediate(number)) code.emitD(Op.LoadNumber, register, i32(number));
  else emitLoadConstant(constants.value(value), register);
}

/** The bits are compared, so that negative zero is not. */
function isImmediate(number: f64): bool {
  const whole = i32(number);
  return fitsD(whole) && reinterpret<i64>(f64(whole)) == reinterpret<i64>(number);
}

export function emitLoadConstant(constant: i32, register: i32): void {
  if (fitsD(constant)) return code.emitD(Op.LoadConstant, register, constant);
  code.emit(Op.LoadConstantWide, register);
  code.emitWord(constant);
}
