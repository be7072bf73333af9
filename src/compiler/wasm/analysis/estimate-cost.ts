// The weights are upstream's. They decide what is inlined, which scripts can see in stack traces.

import { Kind } from "../kinds";
import { filledList, List, NONE } from "../support/list";
import { numberIn } from "../support/value";
import { Node } from "../syntax/span";
import {
  Assignment,
  Block,
  CompoundAssignment,
  ConditionalLoop,
  For,
  If,
  LocalDeclaration,
} from "../syntax/statement-tree";
import {
  Binary,
  Call,
  Expression,
  Interpolation,
  LocalReference,
  TableConstructor,
  Unary,
  Variable,
  variableIn,
  Wrapper,
} from "../syntax/tree";
import { forEach, forEachChild } from "../syntax/walk";
import { terminates, testsAs } from "./facts";
import { builtinOf } from "./resolve-callee";

/** Costs are only compared with small thresholds, so all above this are alike. */
const MAX_COST = 127;
const EXPANSION_BUDGET = 25;
const MAX_GAIN_PERCENT = 300;
const MAX_TRACKED_INPUTS = 7;
export const CALL_COST = 3;
const BUILTIN_CALL_COST = 2;
const VARARGS_COST = 3;
const ALLOCATION_COST = 10;
const ASSUMED_TRIP_COUNT = 3;
/** A fast call reads this many arguments where they are, without moving them. */
export const MAX_FAST_CALL_OPERANDS = 3;
/** Loops whose bounds are larger are not counted. */
const MAX_LOOP_BOUND = 32767;

/** Roughly, how many instructions a piece of code runs. */
@unmanaged
export class Cost {
  total: i32 = 0;

  /** For each input, how much of the total would fold away were it a constant. */
  constructor(readonly savings: List<i32>) {}

  /** What is left when the inputs whose bits are set are constants. */
  withConstants(inputs: u32): i32 {
    let rest = this.total;
    for (let input = 0; input < this.savings.length; input++) {
      if (inputs & (1 << input)) rest -= this.savings.at(input);
    }
    return rest;
  }
}

/** What an expression's value depends on: the input of that index alone, nothing, or more. */
export type Dependence = i32;
const NOTHING: Dependence = -1;
const MORE: Dependence = -2;

let cost!: Cost;
/** Numbers the estimates, so that what an earlier one noted on a variable is ignored. */
let currentEstimate = 0;
/** How many times the code being walked is taken to run. */
let weight = 1;

export function estimateCost(body: Block, inputs: List<Variable>): Cost {
  cost = new Cost(filledList(min(inputs.length, MAX_TRACKED_INPUTS), 0));
  currentEstimate++;
  weight = 1;
  for (let input = 0; input < cost.savings.length; input++) setDependence(inputs.at(input), input);
  statement(body);
  if (cost.total == MAX_COST) cost.savings.length = 0;
  return cost;
}

/** Whether to inline or unroll. The more it saves, the more code it may add. */
export function isWorthExpanding(expandedCost: i32, originalCost: i32): bool {
  if (expandedCost == 0) return true;
  const gainPercent = min((100 * originalCost) / expandedCost, MAX_GAIN_PERCENT);
  return expandedCost <= (EXPANSION_BUDGET * gainPercent) / 100;
}

export function stepOf(loop: For): f64 {
  return loop.step ? numberIn(loop.step!.value) : 1;
}

/** `NONE` unless the bounds of the numeric loop are known small integers. */
export function tripCountOf(loop: For): i32 {
  const from = numberIn(loop.values.at(0).value);
  const to = numberIn(loop.values.at(1).value);
  const step = stepOf(loop);
  if (!isSmallInteger(from) || !isSmallInteger(to) || !isSmallInteger(step) || step == 0)
    return NONE;
  return max(0, i32(floor((to - from) / step)) + 1);
}

function isSmallInteger(number: f64): bool {
  return trunc(number) == number && abs(number) <= MAX_LOOP_BOUND;
}

function setDependence(variable: Variable, dependence: Dependence): void {
  variable.dependence = dependence;
  variable.estimate = currentEstimate;
}

function charge(amount: i32): Dependence {
  cost.total = min(cost.total + min(amount, MAX_COST) * weight, MAX_COST);
  return MORE;
}

function statement(node: Node): void {
  switch (node.kind) {
    case Kind.Block: {
      const statements = (node as Block).statements;
      for (let index = 0; index < statements.length; index++) {
        statement(statements.at(index));
        if (terminates(statements.at(index))) break;
      }
      return;
    }
    case Kind.LocalDeclaration: {
      const variables = (node as LocalDeclaration).variables;
      const values = (node as LocalDeclaration).values;
      for (let index = 0; index < values.length; index++) {
        const dependence = expression(values.at(index));
        if (index < variables.length) setDependence(variables.at(index), dependence);
      }
      return;
    }
    case Kind.Assignment:
      return assignment(node as Assignment);
    case Kind.CompoundAssignment: {
      const target = (node as CompoundAssignment).target;
      overwrite(target);
      charge(target.kind == Kind.Local ? 1 : 2);
      return forEachChild(node, visit);
    }
    case Kind.If:
      return branch(node as If);
    case Kind.While:
    case Kind.Repeat:
      return loop((node as ConditionalLoop).body, NONE, (node as ConditionalLoop).condition);
    case Kind.NumericFor:
    case Kind.GenericFor:
      forEach((node as For).values, visit);
      return loop(
        (node as For).body,
        node.kind == Kind.NumericFor ? tripCountOf(node as For) : NONE,
        null,
      );
    case Kind.Record:
    case Kind.Break:
    case Kind.Continue:
      charge(1);
      return;
    default:
      return forEachChild(node, visit);
  }
}

function overwrite(target: Node): void {
  const variable = variableIn(target);
  if (variable) setDependence(variable, MORE);
}

function assignment(node: Assignment): void {
  const targets = node.targets;
  const values = node.values;
  forEach(targets, overwrite);
  for (let index = 0; index < max(targets.length, values.length); index++) {
    const before = cost.total;
    if (index < targets.length) visit(targets.at(index));
    if (index < values.length) visit(values.at(index));
    if (cost.total == before) charge(1);
  }
}

function atLeastAMove(node: Node): void {
  const before = cost.total;
  visit(node);
  if (cost.total == before) charge(1);
}

function branch(node: If): void {
  const condition = node.condition;
  const otherwise = node.otherwise;
  if (!condition.value) {
    charge(otherwise && otherwise.kind == Kind.Block ? 2 : 1);
    visit(condition);
  }
  if (!testsAs(condition, false)) statement(node.body);
  if (!testsAs(condition, true) && otherwise) statement(otherwise);
}

function loop(body: Block, tripCount: i32, condition: Expression | null): void {
  const outerWeight = weight;
  weight = min(outerWeight * (tripCount == NONE ? ASSUMED_TRIP_COUNT : tripCount), MAX_COST);
  if (condition) visit(condition);
  else charge(1);
  statement(body);
  weight = outerWeight;
}

function visit(node: Node): void {
  expression(node as Expression);
}

function expression(node: Expression): Dependence {
  // Upstream counts as free whatever an earlier inlining or unrolling has folded.
  if (node.value || node.wasSpecialized) return NOTHING;
  switch (node.kind) {
    case Kind.Local: {
      const variable = (node as LocalReference).variable;
      return variable.estimate == currentEstimate ? variable.dependence : MORE;
    }
    case Kind.Varargs:
      return charge(VARARGS_COST);
    case Kind.Call:
    case Kind.MethodCall:
      return call(node as Call);
    case Kind.Unary:
      return operation(expression((node as Unary).operand), NOTHING);
    case Kind.Binary:
      return operation(expression((node as Binary).left), expression((node as Binary).right));
    case Kind.Function:
      return charge(ALLOCATION_COST);
    case Kind.Table:
      forEachChild(node, visit);
      return charge(ALLOCATION_COST + (node as TableConstructor).items.length);
    case Kind.Interpolation:
      forEach((node as Interpolation).expressions, visit);
      return charge(CALL_COST);
    case Kind.Parenthesized:
    case Kind.Assertion:
    case Kind.Instantiation:
      return expression((node as Wrapper).inner);
    default:
      forEachChild(node, visit);
      return charge(node.kind == Kind.Conditional ? 2 : 1);
  }
}

function operation(left: Dependence, right: Dependence): Dependence {
  const dependence = left == NOTHING || left == right ? right : right == NOTHING ? left : MORE;
  if (dependence != NOTHING) charge(1);
  if (dependence >= 0) cost.savings.set(dependence, cost.savings.at(dependence) + weight);
  return dependence;
}

function call(node: Call): Dependence {
  const isBuiltin = builtinOf(node) != null;
  if (!isBuiltin) visit(node.callee);
  if (node.method) charge(1);
  if (isBuiltin && node.values.length <= MAX_FAST_CALL_OPERANDS) forEach(node.values, visit);
  else forEach(node.values, atLeastAMove);
  return charge(isBuiltin ? BUILTIN_CALL_COST : CALL_COST);
}
