// The weights are upstream's. They decide what is inlined, which scripts can see in stack traces.

import type {
  Assignable,
  Assignment,
  Block,
  Call,
  Expression,
  If,
  MethodCall,
  NumericFor,
  Statement,
  Variable,
} from "../syntax/tree.ts";
import type { Facts } from "./facts.ts";
import { builtinOf } from "./resolve-callee.ts";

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
export interface Cost {
  readonly total: number;
  /** For each input, how much of the total would fold away were it a constant. */
  readonly savings: readonly number[];
}

export function estimateCost(body: Block, inputs: readonly Variable[], facts: Facts): Cost {
  const estimator = new Estimator(inputs.slice(0, MAX_TRACKED_INPUTS), facts);
  estimator.statement(body);
  const { total, savings } = estimator;
  return total < MAX_COST ? { total, savings } : { total: MAX_COST, savings: [] };
}

/** What is left of a cost when the inputs marked in `isConstant` are constants. */
export function costWith({ total, savings }: Cost, isConstant: readonly boolean[]): number {
  return savings.reduce((rest, saving, input) => (isConstant[input] ? rest - saving : rest), total);
}

/** Whether to inline or unroll. The more it saves, the more code it may add. */
export function isWorthExpanding(expandedCost: number, originalCost: number): boolean {
  if (expandedCost === 0) return true;
  const gainPercent = Math.min(Math.floor((100 * originalCost) / expandedCost), MAX_GAIN_PERCENT);
  return expandedCost <= Math.floor((EXPANSION_BUDGET * gainPercent) / 100);
}

export interface KnownRange {
  readonly from: number;
  readonly step: number;
  readonly tripCount: number;
}

/** The values that a loop's variable takes, if they are known small integers. */
export function knownRangeOf(loop: NumericFor, facts: Facts): KnownRange | undefined {
  const from = facts.valueOf(loop.from);
  const to = facts.valueOf(loop.to);
  const step = loop.step ? facts.valueOf(loop.step) : 1;
  if (!isSmallInteger(from) || !isSmallInteger(to) || !isSmallInteger(step)) return undefined;
  if (step === 0) return undefined;
  return { from, step, tripCount: Math.max(0, Math.floor((to - from) / step) + 1) };
}

function isSmallInteger(value: unknown): value is number {
  return Number.isInteger(value) && Math.abs(value as number) <= MAX_LOOP_BOUND;
}

/** What an expression's value depends on: nothing, the input of that index alone, or more. */
type Dependence = "nothing" | number | "more";

class Estimator {
  total = 0;
  readonly savings: number[];
  private readonly facts: Facts;
  private readonly variables: Map<Variable, Dependence>;
  /** How many times the code being walked is taken to run. */
  private weight = 1;

  constructor(inputs: readonly Variable[], facts: Facts) {
    this.facts = facts;
    this.savings = inputs.map(() => 0);
    this.variables = new Map(inputs.map((variable, index) => [variable, index]));
  }

  private charge(cost: number): Dependence {
    this.total += cost * this.weight;
    return "more";
  }

  statement(node: Statement): void {
    switch (node.kind) {
      case "block":
        for (const statement of node.statements) {
          this.statement(statement);
          if (this.facts.terminates(statement)) break;
        }
        return;
      case "localDeclaration":
        return node.values.forEach((value, index) => {
          const dependence = this.expression(value);
          const variable = node.variables[index];
          if (variable) this.variables.set(variable, dependence);
        });
      case "assignment":
        return this.assignment(node);
      case "compoundAssignment":
        this.overwrite(node.target);
        this.charge(node.target.kind === "local" ? 1 : 2);
        return this.expressions([node.target, node.value]);
      case "functionDeclaration":
        return this.expressions([node.target, node.value]);
      case "localFunction":
        return this.expressions([node.value]);
      case "callStatement":
        return this.expressions([node.call]);
      case "return":
        return this.expressions(node.values);
      case "if":
        return this.branch(node);
      case "while":
      case "repeat":
        return this.loop(node.body, ASSUMED_TRIP_COUNT, node.condition);
      case "numericFor":
        this.expressions(node.step ? [node.from, node.to, node.step] : [node.from, node.to]);
        return this.loop(
          node.body,
          knownRangeOf(node, this.facts)?.tripCount ?? ASSUMED_TRIP_COUNT,
        );
      case "genericFor":
        this.expressions(node.values);
        return this.loop(node.body, ASSUMED_TRIP_COUNT);
      case "record":
      case "break":
      case "continue":
        this.charge(1);
        return;
      case "typeAlias":
      case "typeFunction":
        return;
      default:
        return node satisfies never;
    }
  }

  private overwrite(target: Assignable): void {
    if (target.kind === "local") this.variables.delete(target.variable);
  }

  private assignment({ targets, values }: Assignment): void {
    for (const target of targets) this.overwrite(target);
    for (let index = 0; index < targets.length || index < values.length; index++) {
      this.atLeastAMove([targets[index], values[index]].filter((node) => node !== undefined));
    }
  }

  private atLeastAMove(nodes: readonly Expression[]): void {
    const before = this.total;
    this.expressions(nodes);
    if (this.total === before) this.charge(1);
  }

  private branch({ condition, body, otherwise }: If): void {
    const truth = this.facts.truthOf(condition);
    if (truth === undefined) {
      this.charge(otherwise?.kind === "block" ? 2 : 1);
      this.expression(condition);
    }
    if (truth !== false) this.statement(body);
    if (truth !== true && otherwise) this.statement(otherwise);
  }

  private loop(body: Block, tripCount: number, condition?: Expression): void {
    const outerWeight = this.weight;
    this.weight = Math.min(outerWeight * tripCount, MAX_COST);
    if (condition) this.expression(condition);
    else this.charge(1);
    this.statement(body);
    this.weight = outerWeight;
  }

  private expressions(nodes: readonly Expression[]): void {
    for (const node of nodes) this.expression(node);
  }

  private expression(node: Expression): Dependence {
    // Upstream counts as free whatever an earlier inlining or unrolling has folded.
    if (this.facts.isConstant(node) || this.facts.foldedSomewhere.has(node)) return "nothing";
    switch (node.kind) {
      case "literal":
        return "nothing";
      case "local":
        return this.variables.get(node.variable) ?? "more";
      case "global":
        return this.charge(1);
      case "varargs":
        return this.charge(VARARGS_COST);
      case "field":
        this.expression(node.object);
        return this.charge(1);
      case "index":
        this.expression(node.object);
        this.expression(node.key);
        return this.charge(1);
      case "call":
      case "methodCall":
        return this.call(node);
      case "unary":
        return this.operation(this.expression(node.operand), "nothing");
      case "binary":
        return this.operation(this.expression(node.left), this.expression(node.right));
      case "function":
        return this.charge(ALLOCATION_COST);
      case "table":
        for (const { key, value } of node.items) this.expressions(key ? [key, value] : [value]);
        return this.charge(ALLOCATION_COST + node.items.length);
      case "conditional":
        this.expressions([node.condition, node.whenTrue, node.whenFalse]);
        return this.charge(2);
      case "interpolation":
        this.expressions(node.expressions);
        return this.charge(CALL_COST);
      case "parenthesized":
      case "assertion":
      case "instantiation":
        return this.expression(node.inner);
    }
  }

  private operation(left: Dependence, right: Dependence): Dependence {
    const dependence =
      left === "nothing" || left === right ? right : right === "nothing" ? left : "more";
    if (dependence !== "nothing") this.charge(1);
    if (typeof dependence === "number") this.savings[dependence]! += this.weight;
    return dependence;
  }

  private call(node: Call | MethodCall): Dependence {
    const isBuiltin = node.kind === "call" && builtinOf(node, this.facts) !== undefined;
    if (node.kind === "methodCall") {
      this.expression(node.object);
      this.charge(1);
    } else if (!isBuiltin) {
      this.expression(node.callee);
    }
    if (isBuiltin && node.arguments.length <= MAX_FAST_CALL_OPERANDS) {
      this.expressions(node.arguments);
    } else {
      for (const argument of node.arguments) this.atLeastAMove([argument]);
    }
    return this.charge(isBuiltin ? BUILTIN_CALL_COST : CALL_COST);
  }
}
