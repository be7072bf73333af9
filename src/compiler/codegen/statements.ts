import { Op } from "../../decoder/index.ts";
import { Label } from "../bytecode/assembler.ts";
import { countOperand } from "../bytecode/words.ts";
import { MAX_REGISTERS } from "../limits.ts";
import type { Block, Expression, If, Return, Statement } from "../syntax/tree.ts";
import { emitAssignment, emitCompoundAssignment, emitFunctionDeclaration } from "./assignments.ts";
import type { Builder, Exit } from "./builder.ts";
import { emitCall } from "./calls.ts";
import { emitBranch } from "./conditions.ts";
import { emitLocalDeclaration, emitLocalFunction } from "./declarations.ts";
import { emitEffects } from "./expressions.ts";
import { emitInlinedReturn } from "./inline.ts";
import { emitAll } from "./lists.ts";
import { emitGenericFor, emitNumericFor, emitRepeat, emitWhile, useLoopExit } from "./loops.ts";
import { emitRecord } from "./records.ts";

/** Emits a block's statements into the current scope, and tells whether control can get past. */
export function emitStatements(builder: Builder, { statements }: Block): boolean {
  for (let index = 0; index < statements.length; index++) {
    emitStatement(builder, statements[index]!);
    if (builder.facts.terminates(statements[index]!)) return false;
  }
  return true;
}

export function emitBlock(builder: Builder, node: Block): void {
  const { frame } = builder;
  const { top, mark } = frame;
  builder.at(node);
  emitStatements(builder, node);
  frame.emitClose(mark);
  frame.forget(mark);
  frame.top = top;
}

export function emitStatement(builder: Builder, node: Statement): void {
  if (node.kind === "block") return emitBlock(builder, node);
  const { frame } = builder;
  const top = frame.top;
  builder.at(node);
  builder.unit.source.noteProgress();
  if (node.kind === "typeAlias") return;
  if (builder.settings.coverageLevel >= 1) builder.code.emit(Op.Coverage);

  switch (node.kind) {
    case "localDeclaration":
      return emitLocalDeclaration(builder, node);
    case "localFunction":
      return emitLocalFunction(builder, node);
    case "record":
      return emitRecord(builder, node);
    case "assignment":
      emitAssignment(builder, node);
      break;
    case "callStatement":
      emitCall(builder, node.call, { first: top, count: 0, areOnTop: true });
      break;
    case "if":
      emitIf(builder, node);
      break;
    case "return":
      if (builder.inlinedCalls.length > 0) emitInlinedReturn(builder, node);
      else emitReturn(builder, node);
      break;
    case "compoundAssignment":
      emitCompoundAssignment(builder, node);
      break;
    case "functionDeclaration":
      emitFunctionDeclaration(builder, node);
      break;
    case "numericFor":
      emitNumericFor(builder, node);
      break;
    case "genericFor":
      emitGenericFor(builder, node);
      break;
    case "while":
      emitWhile(builder, node);
      break;
    case "repeat":
      emitRepeat(builder, node);
      break;
    case "break":
    case "continue":
      emitExit(builder, useLoopExit(builder, node));
      break;
    case "typeFunction":
      break;
    default:
      node satisfies never;
  }
  frame.top = top;
}

export function emitExit({ code, frame }: Builder, { label, mark }: Exit): void {
  frame.emitClose(mark);
  code.emitJump(Op.Jump, 0, label);
}

function emitIf(builder: Builder, node: If): void {
  const { code, facts } = builder;
  const { condition, body, otherwise } = node;

  // `if x and DEBUG then` is as dead as `if DEBUG then`, except for what `x` does.
  const isAnd = condition.kind === "binary" && condition.operator === "and";
  const isFalse = facts.truthOf(condition) === false;
  if (isFalse || (isAnd && facts.truthOf(condition.right) === false)) {
    if (isAnd && !isFalse) emitEffects(builder, condition.left);
    if (otherwise) emitStatement(builder, otherwise);
    return;
  }
  if (emitConditionalExit(builder, node)) return;

  const whenFalse = new Label();
  const end = new Label();
  emitBranch(builder, condition, false, whenFalse);
  emitBlock(builder, body);
  const hasElse = otherwise && whenFalse.isUsed;
  if (hasElse && !facts.terminates(body)) code.emitJump(Op.Jump, 0, end);
  code.place(whenFalse);
  if (hasElse) emitStatement(builder, otherwise);
  code.place(end);
}

/** `if c then break end` is one branch, unless there are variables to close; or returns false. */
function emitConditionalExit(builder: Builder, { condition, body, otherwise }: If): boolean {
  const only = !otherwise && body.statements.length === 1 ? body.statements[0] : undefined;
  if (only?.kind !== "break" && only?.kind !== "continue") return false;
  const { label, mark } = useLoopExit(builder, only);
  if (builder.frame.firstShared(mark) !== undefined) return false;
  emitBranch(builder, condition, true, label);
  return true;
}

function emitReturn(builder: Builder, node: Return): void {
  const { code, frame } = builder;
  const { values } = node;
  if (values.length >= MAX_REGISTERS) throw builder.tooMuch("return count", node.start);

  const inPlace = consecutiveRegistersOf(builder, values);
  const first = inPlace ?? frame.reserve(values.length, node);
  const count = inPlace === undefined ? emitAll(builder, values, first) : values.length;
  frame.emitClose(0);
  code.emit(Op.Return, first, countOperand(count));
}

/** Where the values begin, if they are variables that already lie in order. */
function consecutiveRegistersOf(
  builder: Builder,
  values: readonly Expression[],
): number | undefined {
  const first = values.length === 0 ? 0 : builder.registerOf(values[0]!);
  if (first === undefined) return undefined;
  return values.every((value, index) => builder.registerOf(value) === first + index)
    ? first
    : undefined;
}
