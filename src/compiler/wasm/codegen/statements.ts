import { Op } from "../../../abi/op";
import { MAX_REGISTERS } from "../../limits";
import { terminates, testsAs } from "../analysis/facts";
import { failTooMuch, Label } from "../bytecode/assembler";
import { countOperand } from "../bytecode/words";
import { Kind } from "../kinds";
import { notes, Stretch } from "../notes";
import { noteProgress } from "../source";
import { List, NONE } from "../support/list";
import { Node } from "../syntax/span";
import {
  Assignment,
  Block,
  CallStatement,
  CompoundAssignment,
  ConditionalLoop,
  For,
  FunctionDeclaration,
  If,
  LocalDeclaration,
  LocalFunction,
  Return,
} from "../syntax/statement-tree";
import { TokenKind } from "../syntax/token";
import { Binary, Expression, isOperation } from "../syntax/tree";
import { RecordDeclaration } from "../syntax/type-tree";
import { emitAssignment, emitCompoundAssignment, emitFunctionDeclaration } from "./assignments";
import {
  builder,
  code,
  emitCounter,
  emitCoverage,
  Exit,
  frame,
  registerOf,
  Results,
} from "./builder";
import { emitCall } from "./calls";
import { emitBranch } from "./conditions";
import { emitLocalDeclaration, emitLocalFunction } from "./declarations";
import { emitEffects } from "./expressions";
import { emitInlinedReturn } from "./inline";
import { emitAll } from "./lists";
import { emitGenericFor, emitNumericFor, emitRepeat, emitWhile, useLoopExit } from "./loops";
import { emitRecord } from "./records";

/** Emits a block's statements into the current scope, and tells whether control can get past. */
export function emitStatements(block: Block): bool {
  emitCounter(block);
  const statements = block.statements;
  const folded = frame.folded.length;
  let goesOn = true;
  for (let index = 0; goesOn && index < statements.length; index++) {
    emitStatement(statements.at(index));
    goesOn = !terminates(statements.at(index));
  }
  frame.forgetFolded(folded);
  return goesOn;
}

export function emitBlock(node: Block): void {
  const top = frame.top;
  const mark = frame.mark;
  code.at(node);
  emitStatements(node);
  frame.close(mark);
  frame.top = top;
}

export function emitStatement(node: Node): void {
  if (node.kind == Kind.Block) return emitBlock(node as Block);
  const stretch: Stretch | null = notes ? new Stretch(node.start) : null;
  emitOtherStatement(node);
  if (stretch) stretch.finish();
}

function emitOtherStatement(node: Node): void {
  const top = frame.top;
  code.at(node);
  noteProgress();
  if (node.kind == Kind.TypeAlias) return;
  emitCoverage(1);
  emitCounter(node);

  switch (node.kind) {
    case Kind.LocalDeclaration:
      return emitLocalDeclaration(node as LocalDeclaration);
    case Kind.LocalFunction:
      return emitLocalFunction(node as LocalFunction);
    case Kind.Record:
      return emitRecord(node as RecordDeclaration);
    case Kind.Assignment:
      emitAssignment(node as Assignment);
      break;
    case Kind.CallStatement:
      emitCall((node as CallStatement).call, new Results(top, 0, true));
      break;
    case Kind.If:
      emitIf(node as If);
      break;
    case Kind.Return:
      if (builder.inlinedCalls.length > 0) emitInlinedReturn(node as Return);
      else emitReturn(node as Return);
      break;
    case Kind.CompoundAssignment:
      emitCompoundAssignment(node as CompoundAssignment);
      break;
    case Kind.FunctionDeclaration:
      emitFunctionDeclaration(node as FunctionDeclaration);
      break;
    case Kind.NumericFor:
      emitNumericFor(node as For);
      break;
    case Kind.GenericFor:
      emitGenericFor(node as For);
      break;
    case Kind.While:
      emitWhile(node as ConditionalLoop);
      break;
    case Kind.Repeat:
      emitRepeat(node as ConditionalLoop);
      break;
    case Kind.Break:
    case Kind.Continue:
      emitExit(useLoopExit(node));
      break;
    case Kind.TypeFunction:
      break;
    default:
      unreachable();
  }
  frame.top = top;
}

export function emitExit(exit: Exit): void {
  frame.emitClose(exit.mark);
  code.emitJump(Op.Jump, 0, exit.label);
}

function emitIf(node: If): void {
  const condition = node.condition;
  const otherwise = node.otherwise;

  // `if x and DEBUG then` is as dead as `if DEBUG then`, except for what `x` does.
  const isFalse = testsAs(condition, false);
  if (
    isFalse ||
    (isOperation(condition, TokenKind.And) && testsAs((condition as Binary).right, false))
  ) {
    if (!isFalse) emitEffects((condition as Binary).left);
    if (otherwise) emitStatement(otherwise);
    return;
  }
  if (emitConditionalExit(node)) return;

  const whenFalse = new Label();
  const end = new Label();
  emitBranch(condition, false, whenFalse);
  emitBlock(node.body);
  const hasElse = otherwise != null && whenFalse.isUsed;
  if (hasElse && !terminates(node.body)) code.emitJump(Op.Jump, 0, end);
  code.place(whenFalse);
  if (hasElse) emitStatement(otherwise!);
  code.place(end);
}

/** `if c then break end` is one branch, unless there are variables to close; or returns false. */
function emitConditionalExit(node: If): bool {
  if (node.otherwise || node.body.statements.length != 1) return false;
  const only = node.body.statements.last;
  if (only.kind != Kind.Break && only.kind != Kind.Continue) return false;
  const exit = useLoopExit(only);
  if (only.counter || frame.firstShared(exit.mark) != NONE) return false;
  emitBranch(node.condition, true, exit.label);
  return true;
}

function emitReturn(node: Return): void {
  const values = node.values;
  let count = values.length;
  if (count >= MAX_REGISTERS) failTooMuch("return count", node.start);
  let first = consecutiveRegistersOf(values);
  if (first == NONE) {
    first = frame.reserve(count, node);
    count = emitAll(values, first);
  }
  frame.emitClose(0);
  code.emit(Op.Return, first, countOperand(count));
}

/** Where the values begin, if they are variables that already lie in order; or `NONE`. */
function consecutiveRegistersOf(values: List<Expression>): i32 {
  const first = values.length == 0 ? 0 : registerOf(values.at(0));
  for (let index = 1; index < values.length; index++) {
    if (registerOf(values.at(index)) != first + index) return NONE;
  }
  return first;
}
