import { ImageField, LOOP_STATE_REGISTERS, TRAVERSAL_VARIABLES } from "../../../abi/bytecode";
import { AUX_FLAG, Op } from "../../../abi/op";
import { isFixedGlobal, testsAs } from "../analysis/facts";
import { followAliases } from "../analysis/resolve-callee";
import { survey } from "../analysis/survey";
import { Label } from "../bytecode/assembler";
import { image } from "../bytecode/image";
import { Kind } from "../kinds";
import { settings } from "../settings";
import { compileError, lineAt } from "../source";
import { NONE } from "../support/list";
import { Node } from "../syntax/span";
import { ConditionalLoop, For } from "../syntax/statement-tree";
import { Call, FunctionExpression, LocalReference, Variable } from "../syntax/tree";
import { forEachChild } from "../syntax/walk";
import { builder, code, Exit, frame, Results } from "./builder";
import { emitBranch } from "./conditions";
import { emitInto } from "./expressions";
import { emitAdjusted } from "./lists";
import { emitBlock, emitStatement } from "./statements";
import { tryUnroll } from "./unroll";

@unmanaged
export class Loop {
  readonly breakExit: Exit = new Exit(frame.mark);
  readonly continueExit: Exit = new Exit(frame.mark);
  firstContinue: Node | null = null;
}

export function beginLoop(): Loop {
  builder.loops.push(new Loop());
  return builder.loops.last;
}

export function endLoop(): void {
  code.place(builder.loops.pop().breakExit.label);
}

/** For `break` and `continue`. */
export function useLoopExit(node: Node): Exit {
  const loop = builder.loops.last;
  if (node.kind == Kind.Break) return loop.breakExit;
  if (!loop.firstContinue) loop.firstContinue = node;
  return loop.continueExit;
}

export function emitWhile(node: ConditionalLoop): void {
  if (testsAs(node.condition, false)) return;
  builder.hasLoops = true;
  const loop = beginLoop();
  const start = code.place(new Label());
  emitBranch(node.condition, false, loop.breakExit.label);
  emitBlock(node.body);
  code.place(loop.continueExit.label);
  code.at(node.condition);
  code.emitJump(Op.JumpBack, 0, start);
  endLoop();
}

export function emitRepeat(node: ConditionalLoop): void {
  builder.hasLoops = true;
  const loop = beginLoop();
  const mark = loop.breakExit.mark;
  const start = code.place(new Label());
  emitRepeatBody(node, loop);

  code.place(loop.continueExit.label);
  code.at(node.condition);
  if (!testsAs(node.condition, true)) {
    const done = new Label();
    emitBranch(node.condition, true, done);
    frame.emitClose(mark);
    code.emitJump(Op.JumpBack, 0, start);
    code.place(done);
  }
  frame.close(mark);
  endLoop();
}

/** The loop whose condition is being checked, and the end of the statement that may `continue`. */
let checkedLoop!: ConditionalLoop;
let skippedFrom = 0;

/**
 * The condition sees the body's variables, so `continue` leaves those open. The ones declared after
 * a `continue` may never have been set: they end before the condition, which must not use them.
 */
function emitRepeatBody(node: ConditionalLoop, loop: Loop): void {
  const statements = node.body.statements;
  let skippable = NONE;
  for (let index = 0; index < statements.length; index++) {
    emitStatement(statements.at(index));
    loop.continueExit.mark = frame.mark;
    if (!loop.firstContinue || skippable != NONE) continue;
    skippable = frame.mark;
    checkedLoop = node;
    skippedFrom = statements.at(index).end;
    rejectSkippedVariables(node.condition);
  }
  if (skippable == NONE) return;
  // As upstream, a later `continue` leaves these open too, and their registers may then hold anything.
  if (frame.firstShared(skippable) != NONE) image.set(ImageField.MayCallInSharedRegister, 1);
  code.position = statements.last.end;
  frame.close(skippable);
}

function rejectSkippedVariables(node: Node): void {
  if (node.kind == Kind.Local) return rejectIfSkipped((node as LocalReference).variable);
  if (node.kind != Kind.Function) return forEachChild(node, rejectSkippedVariables);
  const upvalues = (node as FunctionExpression).upvalues!;
  for (let index = 0; index < upvalues.length; index++) rejectIfSkipped(upvalues.at(index));
}

/** The condition can name a variable only if it is the body's own or is declared before the loop. */
function rejectIfSkipped(variable: Variable): void {
  if (variable.start < skippedFrom || variable.start >= checkedLoop.body.end) return;
  const name = variable.name.toString();
  const line = lineAt(builder.loops.last.firstContinue!.start);
  compileError(
    `Local ${name} used in the repeat..until condition is undefined because continue statement on line ${line} jumps over it`,
    checkedLoop.condition.start,
  );
}

export function emitNumericFor(node: For): void {
  if (settings.optimizationLevel >= 2 && tryUnroll(node)) return;
  builder.hasLoops = true;
  const loop = beginLoop();

  const limit = frame.reserve(LOOP_STATE_REGISTERS, node);
  const step = limit + 1;
  const index = limit + 2;
  // Assigning to the variable must not affect the loop, so then the variable is a copy.
  const register = node.variables.last.isReassigned ? frame.reserve(1, node) : index;
  emitInto(node.values.at(0), index);
  emitInto(node.values.at(1), limit);
  if (node.step) emitInto(node.step!, step);
  else code.emitD(Op.LoadNumber, step, 1);

  code.emitJump(Op.ForNumberPrepare, limit, loop.breakExit.label);
  const start = code.place(new Label());
  code.emitMoveIfNeeded(register, index);
  emitForBody(node, loop, register);
  code.emitJump(Op.ForNumberLoop, limit, start);
  endLoop();
}

export function emitGenericFor(node: For): void {
  const count = node.variables.length;
  builder.hasLoops = true;
  const loop = beginLoop();

  const state = frame.reserve(LOOP_STATE_REGISTERS, node);
  emitAdjusted(node.values, new Results(state, LOOP_STATE_REGISTERS, true));
  const first = frame.reserve(max(count, TRAVERSAL_VARIABLES), node);
  const preparation = preparationFor(node);
  code.emitJump(preparation, state, loop.continueExit.label);

  const start = code.place(new Label());
  emitForBody(node, loop, first);
  code.emitJump(Op.ForEachLoop, state, start);
  code.emitWord(preparation == Op.ForEachPrepareIpairs ? count | i32(AUX_FLAG) : count);
  endLoop();
}

/** The special forms check at run time that the iterator is the one they stand for. */
function preparationFor(node: For): Op {
  if (node.variables.length > TRAVERSAL_VARIABLES) return Op.ForEachPrepare;
  const iterator = node.values.at(0);
  if (node.values.length == 1 && iterator.kind == Kind.Call) {
    const callee = followAliases((iterator as Call).callee);
    if (isFixedGlobal(callee, "ipairs")) return Op.ForEachPrepareIpairs;
    if (isFixedGlobal(callee, "pairs")) return Op.ForEachPreparePairs;
  }
  const isNext = node.values.length == 2 && isFixedGlobal(followAliases(iterator), "next");
  return isNext && !survey.usesEnvironments ? Op.ForEachPreparePairs : Op.ForEachPrepare;
}

/** Emits the body with the variables from `first`, ready for the instruction that goes round. */
function emitForBody(node: For, loop: Loop, first: i32): void {
  frame.bindAll(node.variables, first);
  emitBlock(node.body);
  frame.close(loop.breakExit.mark);
  code.at(node);
  code.place(loop.continueExit.label);
}
