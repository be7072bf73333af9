// The ways to ask for an expression's value. They differ in what may be overwritten on the way.

import { Op } from "../../decoder/index.ts";
import type { Value } from "../analysis/value.ts";
import { countOperand, fitsD } from "../bytecode/words.ts";
import type { Expression } from "../syntax/tree.ts";
import type { Builder } from "./builder.ts";
import { emitCall } from "./calls.ts";
import { emitClosure } from "./closures.ts";
import { emitConditional } from "./conditions.ts";
import { emitBinary, emitUnary } from "./operators.ts";
import { emitField, emitGlobal, emitIndex, emitVariable } from "./reads.ts";
import { emitInterpolation } from "./strings.ts";
import { emitTable } from "./tables.ts";

/** A register that an expression's value goes to. */
export enum Target {
  /** It may hold a variable that the expression reads, so only the final value may be put in it. */
  Live,
  /** It holds nothing yet, and may be used along the way. */
  Scratch,
}

export function emitInto(
  builder: Builder,
  node: Expression,
  register: number,
  target = Target.Scratch,
): void {
  const { code, frame } = builder;
  builder.at(node);
  if (builder.settings.coverageLevel >= 2) code.emit(Op.Coverage);
  const value = builder.facts.valueOf(node);
  if (value !== undefined) return emitValue(builder, value, register);

  const top = frame.top;
  switch (node.kind) {
    case "local":
      emitVariable(builder, node, register);
      break;
    case "field":
      emitField(builder, node, register, target);
      break;
    case "binary":
      emitBinary(builder, node, register, target);
      break;
    case "call":
    case "methodCall": {
      const areOnTop = isScratchOnTop(builder, register, target);
      emitCall(builder, node, { first: register, count: 1, areOnTop });
      break;
    }
    case "global":
      emitGlobal(builder, node.name, register);
      break;
    case "index":
      emitIndex(builder, node, register);
      break;
    case "table":
      emitTable(builder, node, register, target);
      break;
    case "unary":
      emitUnary(builder, node, register);
      break;
    case "parenthesized":
    case "assertion":
    case "instantiation":
      emitInto(builder, node.inner, register, target);
      break;
    case "function":
      emitClosure(builder, node, register);
      break;
    case "conditional":
      emitConditional(builder, node, register, target);
      break;
    case "interpolation":
      emitInterpolation(builder, node, register, target);
      break;
    case "varargs":
      code.emit(Op.GetVarargs, register, countOperand(1));
      break;
    case "literal":
      // Only level 0 comes here, and it does without LOADN.
      if (typeof node.value !== "number") emitValue(builder, node.value, register);
      else emitLoadConstant(builder, builder.constants.value(node.value), register);
      break;
    default:
      node satisfies never;
  }
  frame.top = top;
}

/** Whether a call can be set up from `register` upward, and so leave its result in place. */
export function isScratchOnTop(builder: Builder, register: number, target: Target): boolean {
  return target === Target.Scratch && register === builder.frame.top - 1;
}

/** For a register that has only unfilled ones above it, which are lent out meanwhile. */
export function emitOnTop(builder: Builder, node: Expression, register: number): void {
  const { frame } = builder;
  const top = frame.top;
  frame.top = register + 1;
  emitInto(builder, node, register);
  frame.top = top;
}

/** Returns a register with the value: a variable's own, or a new one for the caller to free. */
export function emitOperand(builder: Builder, node: Expression): number {
  const variableRegister = builder.registerOf(node);
  if (variableRegister !== undefined) return variableRegister;
  const register = builder.frame.reserve(1, node);
  emitInto(builder, node, register);
  return register;
}

/** Evaluates an expression whose value is not wanted. */
export function emitEffects(builder: Builder, node: Expression): void {
  const { kind } = node;
  if (kind === "local" || kind === "global" || kind === "varargs" || kind === "function") return;
  if (builder.facts.isConstant(node)) return;
  const top = builder.frame.top;
  emitOperand(builder, node);
  builder.frame.top = top;
}

export function emitValue(builder: Builder, value: Value, register: number): void {
  const { code } = builder;
  if (value === null) code.emit(Op.LoadNil, register);
  else if (typeof value === "boolean") code.emit(Op.LoadBoolean, register, Number(value));
  else if (isImmediate(value)) code.emitD(Op.LoadNumber, register, value);
  else emitLoadConstant(builder, builder.constants.value(value), register);
}

function isImmediate(value: Value): value is number {
  return typeof value === "number" && Object.is(value, value | 0) && fitsD(value);
}

export function emitLoadConstant({ code }: Builder, constant: number, register: number): void {
  if (fitsD(constant)) return code.emitD(Op.LoadConstant, register, constant);
  code.emit(Op.LoadConstantWide, register);
  code.emitWord(constant);
}
