import { Op } from "../../decoder/index.ts";
import {
  CALL_COST,
  type Cost,
  costWith,
  estimateCost,
  isWorthExpanding,
} from "../analysis/estimate-cost.ts";
import type { Facts } from "../analysis/facts.ts";
import { foldConstants } from "../analysis/fold-constants.ts";
import { functionOf } from "../analysis/resolve-callee.ts";
import type { Value } from "../analysis/value.ts";
import { Label } from "../bytecode/assembler.ts";
import { OPEN } from "../bytecode/words.ts";
import {
  type Call,
  type Expression,
  type FunctionExpression,
  type Node,
  type Return,
  unwrap,
  type Variable,
} from "../syntax/tree.ts";
import { forEachChild } from "../syntax/walk.ts";
import type { Builder, InliningSummary, Results } from "./builder.ts";
import { emitEffects, emitInto, Target } from "./expressions.ts";
import { emitAdjusted, emitSpread, isOpenEnded } from "./lists.ts";
import { emitExit, emitStatements } from "./statements.ts";

const MAX_INLINING_DEPTH = 5;
/** These two keep inlining from being what runs a function out of registers. */
const MAX_CALLER_REGISTERS = 128;
const MAX_CALLEE_REGISTERS = 32;
/** A constant argument further on than this is not a reason to estimate the cost afresh. */
const MAX_WEIGHED_ARGUMENTS = 8;

/** What callers will need to know of a function that has just been compiled. */
export function summarizeForInlining(
  builder: Builder,
  node: FunctionExpression,
): InliningSummary | undefined {
  const { facts, settings, unit } = builder;
  if (settings.optimizationLevel < 2 || unit.survey.usesEnvironments) return undefined;
  if (node.isVararg || node.isMethod) return undefined;
  return {
    registerCount: builder.frame.size,
    cost: estimateCost(node.body, node.parameters, facts),
    returnsOneValue: facts.terminates(node.body) && allReturnsHaveOneValue(builder, node),
  };
}

function allReturnsHaveOneValue(builder: Builder, { body }: FunctionExpression): boolean {
  let holds = true;
  forEachChild(body, function visit(node: Node): void {
    if (node.kind === "return") {
      holds &&= node.values.length === 1 && !isOpenEnded(builder, node.values[0]!);
    } else if (node.kind !== "function") {
      forEachChild(node, visit);
    }
  });
  return holds;
}

/** Emits the callee's body in place of the call; or returns false. */
export function tryInline(builder: Builder, call: Call, results: Results): boolean {
  const { inlinedCalls } = builder;
  // Only a call or `...` can leave an open list of values behind.
  if (builder.settings.optimizationLevel < 2 || results.count === OPEN) return false;
  const callee = functionOf(call.callee, builder.facts);
  const summary = callee && builder.unit.compiled.get(callee)?.inlining;
  if (!summary || summary.registerCount > MAX_CALLEE_REGISTERS) return false;
  if (builder.frame.top > MAX_CALLER_REGISTERS) return false;
  if (inlinedCalls.length >= MAX_INLINING_DEPTH) return false;
  if (inlinedCalls.some((outer) => outer.callee === callee)) return false;
  if (!builder.unit.allowance.spend(callee.body, 1)) return false;

  const constants = constantArguments(builder, call, callee);
  const cost = inlinedCost(builder.facts, call, callee, summary.cost, constants);
  // A function that is called where it is written has no other caller, so it adds no code.
  const isImmediate = unwrap(call.callee) === callee;
  if (!isImmediate && !isWorthExpanding(cost, summary.cost.total + CALL_COST)) return false;
  emitInlinedCall(builder, call, callee, constants, results);
  return true;
}

/** For each parameter, the value that the call is known to give it. */
function constantArguments(
  builder: Builder,
  call: Call,
  { parameters }: FunctionExpression,
): (Value | undefined)[] {
  const last = call.arguments.at(-1);
  const missing = last && isOpenEnded(builder, last) ? undefined : null;
  return parameters.map((_, index) => {
    const argument = call.arguments[index];
    return argument ? builder.facts.valueOf(argument) : missing;
  });
}

function withConstants(
  facts: Facts,
  { parameters }: FunctionExpression,
  constants: readonly (Value | undefined)[],
): Facts {
  const specialized = facts.specialize();
  parameters.forEach((parameter, index) => {
    specialized.setVariable(parameter, parameter.isReassigned ? undefined : constants[index]);
  });
  return specialized;
}

function inlinedCost(
  facts: Facts,
  call: Call,
  callee: FunctionExpression,
  generalCost: Cost,
  constants: readonly (Value | undefined)[],
): number {
  const isConstant = constants.slice(0, MAX_WEIGHED_ARGUMENTS).map((value) => value !== undefined);
  if (call.arguments.length === 0 || !isConstant.includes(true)) return generalCost.total;
  const specialized = withConstants(facts, callee, constants);
  foldConstants(callee.body, specialized);
  return costWith(estimateCost(callee.body, callee.parameters, specialized), isConstant);
}

function emitInlinedCall(
  builder: Builder,
  call: Call,
  callee: FunctionExpression,
  constants: readonly (Value | undefined)[],
  results: Results,
): void {
  const { code, frame, facts } = builder;
  const { top, mark } = frame;
  const isResultVisible = results.count === 1 && frame.isSharedRegister(results.first);

  // Parameters are declared only afterwards: an argument may inline the same function.
  const specialized = withConstants(facts, callee, constants);
  const registers = emitArguments(builder, call, callee.parameters, specialized);
  for (const [parameter, register] of registers) frame.declare(parameter, register);
  foldConstants(callee.body, specialized);

  const exit = { label: new Label(), mark };
  builder.facts = specialized;
  builder.inlinedCalls.push({ callee, results, isResultVisible, exit });
  if (emitStatements(builder, callee.body)) {
    emitAdjusted(builder, [], results);
    frame.emitClose(mark);
  } else {
    code.dropJumpTo(exit.label);
  }
  builder.inlinedCalls.pop();
  builder.facts = facts;

  frame.forget(mark);
  frame.top = top;
  code.place(exit.label);
}

/** Evaluates the arguments, and returns the register of each parameter that needs one. */
function emitArguments(
  builder: Builder,
  call: Call,
  parameters: readonly Variable[],
  specialized: Facts,
): Map<Variable, number> {
  const { frame } = builder;
  const registers = new Map<Variable, number>();
  for (const [index, parameter] of parameters.entries()) {
    const argument = call.arguments[index];
    const count = parameters.length - index;
    if (
      argument &&
      index === call.arguments.length - 1 &&
      count > 1 &&
      isOpenEnded(builder, argument)
    ) {
      const first = frame.reserve(count, argument);
      emitSpread(builder, argument, { first, count, areOnTop: true });
      parameters.slice(index).forEach((filled, offset) => registers.set(filled, first + offset));
      break;
    }
    if (specialized.valueOfVariable(parameter) !== undefined) continue;
    registers.set(parameter, emitArgument(builder, argument, parameter, specialized));
  }
  for (const extra of call.arguments.slice(parameters.length)) emitEffects(builder, extra);
  return registers;
}

function emitArgument(
  builder: Builder,
  argument: Expression | undefined,
  parameter: Variable,
  specialized: Facts,
): number {
  const source = argument && unwrap(argument);
  if (source?.kind === "local" && !source.variable.isReassigned && !parameter.isReassigned) {
    const borrowed = builder.registerOf(source);
    if (borrowed !== undefined) {
      specialized.setArgument(parameter, builder.facts.definitionOf(source.variable));
      return borrowed;
    }
  }
  const register = builder.frame.reserve(1, argument ?? parameter);
  if (argument) emitInto(builder, argument, register);
  else builder.code.emit(Op.LoadNil, register);
  specialized.setArgument(parameter, argument);
  return register;
}

export function emitInlinedReturn(builder: Builder, node: Return): void {
  const { results, isResultVisible, exit } = builder.inlinedCalls.at(-1)!;
  const { values } = node;
  if (!isResultVisible || values.length === 0) {
    emitAdjusted(builder, values, { ...results, areOnTop: false });
  } else if (values.length === 1) {
    emitInto(builder, values[0]!, results.first, Target.Live);
  } else {
    const first = builder.frame.reserve(1, node);
    emitAdjusted(builder, values, { first, count: 1, areOnTop: true });
    builder.code.emit(Op.Move, results.first, first);
  }
  emitExit(builder, exit);
}
