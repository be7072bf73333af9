import { Op } from "../../../abi/op";
import { CALL_COST, Cost, estimateCost, isWorthExpanding } from "../analysis/estimate-cost";
import {
  beginSpecialization,
  definitionOf,
  endSpecialization,
  setArgument,
  setVariable,
  terminates,
} from "../analysis/facts";
import { foldConstants } from "../analysis/fold-constants";
import { functionOf } from "../analysis/resolve-callee";
import { survey } from "../analysis/survey";
import { OPEN } from "../bytecode/words";
import { Kind } from "../kinds";
import { notes, Stretch } from "../notes";
import { settings } from "../settings";
import { List, NONE } from "../support/list";
import { NIL, Value } from "../support/value";
import { Node } from "../syntax/span";
import { Return } from "../syntax/statement-tree";
import { Call, Expression, FunctionExpression, unwrap, Variable, variableIn } from "../syntax/tree";
import { forEachChild } from "../syntax/walk";
import { builder, code, Exit, frame, Results } from "./builder";
import { spendAllowance } from "./expansion-allowance";
import { emitEffects, emitInto, Target } from "./expressions";
import { emitAdjusted, emitNils, emitSpread, isOpenEnded } from "./lists";
import { emitExit, emitStatements } from "./statements";

const MAX_INLINING_DEPTH = 5;
/** These two keep inlining from being what runs a function out of registers. */
const MAX_CALLER_REGISTERS = 128;
const MAX_CALLEE_REGISTERS = 32;
/** A constant argument further on than this is not a reason to estimate the cost afresh. */
const MAX_WEIGHED_ARGUMENTS = 8;

/** What callers need to know of a function that has been compiled. */
@unmanaged
export class InliningSummary {
  constructor(
    readonly registerCount: i32,
    readonly cost: Cost,
    readonly returnsOneValue: bool,
  ) {}
}

@unmanaged
export class InlinedCall {
  readonly exit: Exit = new Exit(frame.mark);

  constructor(
    readonly callee: FunctionExpression,
    readonly results: Results,
    /** The result goes to a variable that the inlined code may itself be reading. */
    readonly isResultVisible: bool,
  ) {}
}

/** What one call gives a parameter. */
@unmanaged
class Binding {
  /** `NONE` for a constant that needs none. */
  register: i32 = NONE;
  definition: Expression | null = null;

  constructor(
    readonly parameter: Variable,
    readonly value: Value | null,
  ) {}

  get constant(): Value | null {
    return this.parameter.isReassigned ? null : this.value;
  }
}

let returnsOneValue: bool = false;

export function summarizeForInlining(node: FunctionExpression): InliningSummary | null {
  if (settings.optimizationLevel < 2 || survey.usesEnvironments) return null;
  if (node.isVararg || node.isMethod) return null;
  returnsOneValue = terminates(node.body);
  checkReturns(node.body);
  return new InliningSummary(frame.size, estimateCost(node.body, node.parameters), returnsOneValue);
}

function checkReturns(node: Node): void {
  if (node.kind == Kind.Return) {
    const values = (node as Return).values;
    if (values.length != 1 || isOpenEnded(values.last)) returnsOneValue = false;
  } else if (returnsOneValue && node.kind >= Kind.Block) {
    forEachChild(node, checkReturns);
  }
}

/** Emits the callee's body in place of the call; or returns false. */
export function tryInline(call: Call, results: Results): bool {
  // Only a call or `...` can leave an open list of values behind.
  if (results.count == OPEN) return false;
  const callee = functionOf(call.callee);
  if (!callee || !mayInline(callee) || !spendAllowance(callee.body, 1)) return false;

  const bindings = bindConstants(call, callee.parameters);
  const cost = inlinedCost(call, callee, bindings);
  // A function that is called where it is written has no other caller, so it adds no code.
  const isImmediate = unwrap(call.callee) == callee;
  if (!isImmediate && !isWorthExpanding(cost, callee.inlining!.cost.total + CALL_COST))
    return false;
  emitInlinedCall(call, callee, bindings, results);
  return true;
}

function mayInline(callee: FunctionExpression): bool {
  const summary = callee.inlining;
  if (!summary || summary.registerCount > MAX_CALLEE_REGISTERS) return false;
  const outerCalls = builder.inlinedCalls;
  for (let index = 0; index < outerCalls.length; index++) {
    if (outerCalls.at(index).callee == callee) return false;
  }
  return frame.top <= MAX_CALLER_REGISTERS && outerCalls.length < MAX_INLINING_DEPTH;
}

function bindConstants(call: Call, parameters: List<Variable>): List<Binding> {
  const values = call.values;
  const missing: Value | null = values.length > 0 && isOpenEnded(values.last) ? null : NIL;
  const bindings = new List<Binding>();
  for (let index = 0; index < parameters.length; index++) {
    const value = index < values.length ? values.at(index).value : missing;
    bindings.push(new Binding(parameters.at(index), value));
  }
  return bindings;
}

/** Returns the value to give `endSpecialization`. */
function specialize(callee: FunctionExpression, bindings: List<Binding>): i32 {
  const mark = beginSpecialization();
  for (let index = 0; index < bindings.length; index++) {
    const binding = bindings.at(index);
    setVariable(binding.parameter, binding.constant);
    setArgument(binding.parameter, binding.definition);
  }
  foldConstants(callee.body);
  return mark;
}

function inlinedCost(call: Call, callee: FunctionExpression, bindings: List<Binding>): i32 {
  let constantInputs: u32 = 0;
  for (let index = 0; index < min(bindings.length, MAX_WEIGHED_ARGUMENTS); index++) {
    if (bindings.at(index).value) constantInputs |= 1 << index;
  }
  if (call.values.length == 0 || constantInputs == 0) return callee.inlining!.cost.total;
  const specialization = specialize(callee, bindings);
  const cost = estimateCost(callee.body, callee.parameters);
  endSpecialization(specialization);
  return cost.withConstants(constantInputs);
}

function emitInlinedCall(
  call: Call,
  callee: FunctionExpression,
  bindings: List<Binding>,
  results: Results,
): void {
  const top = frame.top;
  const isResultVisible = results.count == 1 && frame.isSharedRegister(results.first);
  const inlined = new InlinedCall(callee, results, isResultVisible);
  const exit = inlined.exit;

  // Parameters are declared only afterwards: an argument may inline the same function.
  emitArguments(call.values, bindings);
  for (let index = 0; index < bindings.length; index++) {
    const binding = bindings.at(index);
    if (binding.register != NONE) frame.bind(binding.parameter, binding.register);
  }

  const specialization = specialize(callee, bindings);
  const stretch: Stretch | null = notes ? new Stretch(call.start) : null;
  const folded = frame.folded.length;
  if (notes) frame.noteFolded(callee.parameters);
  builder.inlinedCalls.push(inlined);
  if (emitStatements(callee.body)) {
    emitNils(results, 0);
    frame.emitClose(exit.mark);
  } else {
    code.dropJumpTo(exit.label);
  }
  builder.inlinedCalls.pop();
  frame.forgetFolded(folded);
  if (stretch) {
    stretch.callee = callee;
    stretch.finish();
  }
  endSpecialization(specialization);

  frame.forget(exit.mark);
  frame.top = top;
  code.place(exit.label);
}

/** Evaluates the arguments, and gives a register to each parameter that needs one. */
function emitArguments(values: List<Expression>, bindings: List<Binding>): void {
  for (let index = 0; index < bindings.length; index++) {
    const count = bindings.length - index;
    if (index == values.length - 1 && count > 1 && isOpenEnded(values.last)) {
      const first = frame.reserve(count, values.last);
      emitSpread(values.last, new Results(first, count, true));
      for (let offset = 0; offset < count; offset++)
        bindings.at(index + offset).register = first + offset;
      return;
    }
    const binding = bindings.at(index);
    if (binding.constant) continue;
    if (index < values.length) {
      emitArgument(values.at(index), binding);
    } else {
      binding.register = frame.reserve(1, binding.parameter);
      code.emit(Op.LoadNil, binding.register);
    }
  }
  for (let index = bindings.length; index < values.length; index++) emitEffects(values.at(index));
}

function emitArgument(argument: Expression, binding: Binding): void {
  const lender = variableIn(unwrap(argument));
  if (
    lender &&
    lender.register != NONE &&
    !lender.isReassigned &&
    !binding.parameter.isReassigned
  ) {
    binding.register = lender.register;
    binding.definition = definitionOf(lender);
  } else {
    binding.register = frame.reserve(1, argument);
    binding.definition = argument;
    emitInto(argument, binding.register);
  }
}

export function emitInlinedReturn(node: Return): void {
  const inlined = builder.inlinedCalls.last;
  const results = inlined.results;
  const values = node.values;
  if (!inlined.isResultVisible || values.length == 0) {
    emitAdjusted(values, new Results(results.first, results.count, false));
  } else if (values.length == 1) {
    emitInto(values.last, results.first, Target.Live);
  } else {
    const first = frame.reserve(1, node);
    emitAdjusted(values, new Results(first, 1, true));
    code.emit(Op.Move, results.first, first);
  }
  emitExit(inlined.exit);
}
