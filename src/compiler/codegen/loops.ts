import { AUX_FLAG, Op } from "../../decoder/index.ts";
import { globalPathOf } from "../analysis/resolve-callee.ts";
import { Label } from "../bytecode/assembler.ts";
import type {
  Block,
  GenericFor,
  LoopExit,
  Node,
  NumericFor,
  Repeat,
  Span,
  Statement,
  Variable,
  While,
} from "../syntax/tree.ts";
import { forEachChild } from "../syntax/walk.ts";
import type { Builder, Exit, Loop } from "./builder.ts";
import { emitBranch } from "./conditions.ts";
import { emitInto } from "./expressions.ts";
import { emitAdjusted } from "./lists.ts";
import { emitBlock, emitStatement } from "./statements.ts";
import { tryUnroll } from "./unroll.ts";

/** Limit, step and index for a numeric loop; iterator, state and control for a generic one. */
const CONTROL_REGISTERS = 3;
/** The VM's own traversal of a table always writes a key and a value. */
const TRAVERSAL_VARIABLES = 2;

export function beginLoop(builder: Builder): Loop {
  const { mark } = builder.frame;
  const loop: Loop = {
    break: { label: new Label(), mark },
    continue: { label: new Label(), mark },
    firstContinue: undefined,
  };
  builder.loops.push(loop);
  return loop;
}

export function endLoop(builder: Builder): void {
  builder.code.place(builder.loops.pop()!.break.label);
}

export function useLoopExit(builder: Builder, node: LoopExit): Exit {
  const loop = builder.loops.at(-1)!;
  if (node.kind === "continue") loop.firstContinue ??= node;
  return loop[node.kind];
}

export function emitWhile(builder: Builder, { condition, body }: While): void {
  const { code } = builder;
  if (builder.facts.truthOf(condition) === false) return;
  builder.hasLoops = true;
  const loop = beginLoop(builder);
  const start = code.place();
  emitBranch(builder, condition, false, loop.break.label);
  emitBlock(builder, body);
  code.place(loop.continue.label);
  builder.at(condition);
  code.emitJump(Op.JumpBack, 0, start);
  endLoop(builder);
}

export function emitRepeat(builder: Builder, node: Repeat): void {
  const { code, frame } = builder;
  builder.hasLoops = true;
  const loop = beginLoop(builder);
  const { mark } = loop.break;
  const start = code.place();
  emitRepeatBody(builder, node, loop);

  code.place(loop.continue.label);
  builder.at(node.condition);
  if (!builder.facts.truthOf(node.condition)) {
    const done = new Label();
    emitBranch(builder, node.condition, true, done);
    frame.emitClose(mark);
    code.emitJump(Op.JumpBack, 0, start);
    code.place(done);
  }
  frame.emitClose(mark);
  frame.forget(mark);
  endLoop(builder);
}

/**
 * The condition sees the body's variables, so `continue` leaves those open. The ones declared after
 * a `continue` may never have been set: they end before the condition, which must not use them.
 */
function emitRepeatBody(builder: Builder, node: Repeat, loop: Loop): void {
  const { frame } = builder;
  const { statements } = node.body;
  let skippable: number | undefined;
  statements.forEach((statement, index) => {
    emitStatement(builder, statement);
    loop.continue.mark = frame.mark;
    if (!loop.firstContinue || skippable !== undefined) return;
    skippable = frame.mark;
    rejectSkippedVariables(builder, node, statements.slice(index + 1), loop.firstContinue);
  });
  if (skippable === undefined) return;
  builder.code.position = statements.at(-1)!.end;
  frame.emitClose(skippable);
  frame.forget(skippable);
}

function rejectSkippedVariables(
  { unit: { source, compiled } }: Builder,
  { condition }: Repeat,
  skipped: readonly Statement[],
  jump: Span,
): void {
  const variables = new Set(skipped.flatMap(variablesDeclaredBy));
  const check = (variable: Variable): void => {
    if (!variables.has(variable)) return;
    const message =
      `Local ${variable.name} used in the repeat..until condition is undefined because ` +
      `continue statement on line ${source.lineAt(jump.start)} jumps over it`;
    throw source.error("compile", condition.start, message);
  };
  const visit = (node: Node): void => {
    if (node.kind === "local") check(node.variable);
    else if (node.kind === "function") compiled.get(node)!.upvalues.forEach(check);
    else forEachChild(node, visit);
  };
  visit(condition);
}

function variablesDeclaredBy(node: Statement): readonly Variable[] {
  if (node.kind === "localFunction" || node.kind === "record") return [node.variable];
  return node.kind === "localDeclaration" ? node.variables : [];
}

export function emitNumericFor(builder: Builder, node: NumericFor): void {
  const { code, frame } = builder;
  if (tryUnroll(builder, node)) return;
  builder.hasLoops = true;
  const loop = beginLoop(builder);

  const limit = frame.reserve(CONTROL_REGISTERS, node);
  const [step, index] = [limit + 1, limit + 2];
  // Assigning to the variable must not affect the loop, so then the variable is a copy.
  const register = node.variable.isReassigned ? frame.reserve(1, node) : index;
  emitInto(builder, node.from, index);
  emitInto(builder, node.to, limit);
  if (node.step) emitInto(builder, node.step, step);
  else code.emitD(Op.LoadNumber, step, 1);

  code.emitJump(Op.ForNumberPrepare, limit, loop.break.label);
  const start = code.place();
  if (register !== index) code.emit(Op.Move, register, index);
  frame.declare(node.variable, register);
  emitForBody(builder, node, loop);
  code.emitJump(Op.ForNumberLoop, limit, start);
  endLoop(builder);
}

export function emitGenericFor(builder: Builder, node: GenericFor): void {
  const { code, frame } = builder;
  const { variables } = node;
  builder.hasLoops = true;
  const loop = beginLoop(builder);

  const control = frame.reserve(CONTROL_REGISTERS, node);
  emitAdjusted(builder, node.values, { first: control, count: CONTROL_REGISTERS, areOnTop: true });
  const first = frame.reserve(Math.max(variables.length, TRAVERSAL_VARIABLES), node);
  const preparation = preparationFor(builder, node);
  code.emitJump(preparation, control, loop.continue.label);

  const start = code.place();
  variables.forEach((variable, index) => frame.declare(variable, first + index));
  emitForBody(builder, node, loop);
  code.emitJump(Op.ForEachLoop, control, start);
  code.emitWord(variables.length | (preparation === Op.ForEachPrepareIpairs ? AUX_FLAG : 0));
  endLoop(builder);
}

/** The special forms check at run time that the iterator is the one they stand for. */
function preparationFor({ facts, unit }: Builder, { variables, values }: GenericFor): Op {
  if (variables.length > TRAVERSAL_VARIABLES) return Op.ForEachPrepare;
  const iterator = values[0]!;
  if (values.length === 1 && iterator.kind === "call") {
    const name = globalPathOf(iterator.callee, facts);
    if (name === "ipairs") return Op.ForEachPrepareIpairs;
    if (name === "pairs") return Op.ForEachPreparePairs;
  }
  const isNext = values.length === 2 && globalPathOf(iterator, facts) === "next";
  return isNext && !unit.survey.usesEnvironments ? Op.ForEachPreparePairs : Op.ForEachPrepare;
}

/** Emits the body and ends the loop's variables, ready for the instruction that goes round. */
function emitForBody(builder: Builder, node: Span & { body: Block }, loop: Loop): void {
  const { frame } = builder;
  emitBlock(builder, node.body);
  frame.emitClose(loop.break.mark);
  frame.forget(loop.break.mark);
  builder.at(node);
  builder.code.place(loop.continue.label);
}
