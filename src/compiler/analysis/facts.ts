import type { Settings } from "../options.ts";
import {
  type Expression,
  type Statement,
  type TableConstructor,
  unwrap,
  type Variable,
} from "../syntax/tree.ts";
import type { Survey } from "./survey.ts";
import { isTruthy, type Value } from "./value.ts";

/**
 * What is known at compile time about the values in a piece of code.
 *
 * One `Facts` covers the program as written. An inlined call or an unrolled turn of a loop knows
 * more, so it gets its own from `specialize`, folds the body into that, and drops it afterwards.
 * Expressions are looked up in one layer only, and variables in the enclosing layers too.
 */
export class Facts {
  readonly survey: Survey;
  readonly settings: Settings;
  /** Expressions that some specialization has folded; see `estimateCost`. */
  readonly foldedSomewhere: Set<Expression>;
  private readonly parent: Facts | undefined;
  private readonly expressions = new Map<Expression, Value>();
  /** An entry of `undefined` hides what an enclosing layer knows. */
  private readonly variables = new Map<Variable, Value | undefined>();
  private readonly arguments = new Map<Variable, Expression | undefined>();

  constructor(survey: Survey, settings: Settings, parent?: Facts) {
    this.survey = survey;
    this.settings = settings;
    this.parent = parent;
    this.foldedSomewhere = parent?.foldedSomewhere ?? new Set();
  }

  specialize(): Facts {
    return new Facts(this.survey, this.settings, this);
  }

  valueOf(node: Expression): Value | undefined {
    if (node.kind !== "literal") return this.expressions.get(node);
    return this.settings.optimizationLevel >= 1 ? node.value : undefined;
  }

  /** For an expression that may lie outside the code that this layer covers. */
  valueAnywhere(node: Expression): Value | undefined {
    const value = this.valueOf(node);
    return value === undefined ? this.parent?.valueAnywhere(node) : value;
  }

  isConstant(node: Expression): boolean {
    return this.valueOf(node) !== undefined;
  }

  /** How the expression tests as a condition, if that is known. */
  truthOf(node: Expression): boolean | undefined {
    const value = this.valueOf(node);
    return value === undefined ? undefined : isTruthy(value);
  }

  setValue(node: Expression, value: Value): void {
    this.expressions.set(node, value);
    if (this.parent) this.foldedSomewhere.add(node);
  }

  valueOfVariable(variable: Variable): Value | undefined {
    if (!this.parent || this.variables.has(variable)) return this.variables.get(variable);
    return this.parent.valueOfVariable(variable);
  }

  setVariable(variable: Variable, value: Value | undefined): void {
    if (value !== undefined || this.parent) this.variables.set(variable, value);
  }

  /** The one expression that ever gives the variable a value, if there is such a one. */
  definitionOf(variable: Variable): Expression | undefined {
    if (variable.isReassigned) return undefined;
    return (
      variable.initializer ?? this.arguments.get(variable) ?? this.parent?.definitionOf(variable)
    );
  }

  /** Records what an inlined call passes for a parameter. */
  setArgument(parameter: Variable, argument: Expression | undefined): void {
    this.arguments.set(parameter, argument);
  }

  /** The constructor, if the variable holds a table that nothing can change. */
  fixedTableOf(variable: Variable): TableConstructor | undefined {
    if (!variable.initializer || variable.isReassigned) return undefined;
    const table = unwrap(variable.initializer);
    return table.kind === "table" && !this.survey.exposed.has(variable) ? table : undefined;
  }

  /** Whether the global may be looked up once, when the program is loaded. */
  isImportable(name: string): boolean {
    return this.settings.optimizationLevel >= 1 && !this.survey.assignedGlobals.has(name);
  }

  /** Whether the same goes for its fields. */
  isFixedGlobal(name: string): boolean {
    return (
      this.isImportable(name) && name !== "_G" && !this.settings.mutableGlobals?.includes(name)
    );
  }

  /** Whether control never reaches the statement after this one. */
  terminates(node: Statement): boolean {
    switch (node.kind) {
      case "return":
      case "break":
      case "continue":
        return true;
      case "block":
        for (const statement of node.statements) if (this.terminates(statement)) return true;
        return false;
      case "if": {
        const truth = this.truthOf(node.condition);
        if (truth) return this.terminates(node.body);
        if (!node.otherwise) return false;
        return (truth === false || this.terminates(node.body)) && this.terminates(node.otherwise);
      }
      default:
        return false;
    }
  }
}
