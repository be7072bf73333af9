// The modules that are checked together, and the answers that have been found about them.

import type { Source } from "./syntax/source.ts";
import type { Call, Expression, FunctionExpression, Node, Span } from "./syntax/tree.ts";
import type { Generic, TypeDeclaration } from "./syntax/type-tree.ts";
import { Budget } from "./budget.ts";
import { Declarations } from "./declarations.ts";
import { type Named, Survey } from "./survey.ts";
import { type Table, Tables } from "./tables.ts";
import type { Label, Pack, RecordType, Scope, Signature, Type } from "./types.ts";

export type Severity = "error" | "warning";

export interface Fault {
  readonly offset: number;
  readonly severity: Severity;
  readonly message: string;
}

/** Where the stray writes of one name go. */
export interface StrayTargets {
  readonly byTarget: ReadonlyMap<Type, readonly (() => Type)[]>;
  readonly mayReachAny: boolean;
}

export class Project {
  readonly budget = new Budget();
  readonly modules: Module[] = [];
  readonly declarations = new Declarations();
  readonly variables = new Map<Generic, Type>();
  /** For each generic declaration, by the numbers of its arguments. */
  readonly instantiations = new Map<TypeDeclaration, Map<string, Scope>>();
  readonly numbers = new Map<Type, number>();
  readonly records = new Map<Scope, Map<TypeDeclaration, RecordType>>();
  /** The alias that a type was first known by. */
  readonly labels = new Map<Type, Label>();
  readonly layers = new Map<Type, readonly Type[]>();
  readonly members = new Map<readonly unknown[], Type>();
  readonly elements = new Map<Table, readonly [key: Type, value: Type]>();
  readonly parameters = new Map<Signature, Pack>();
  readonly results = new Map<Signature, Pack>();
  readonly strayTargets = new Map<string, StrayTargets>();
  /** What is passed to functions or written by computed keys, under a name of unknown origin. */
  readonly exposed = new Set<Type>();
}

export class Module {
  readonly project: Project;
  readonly budget: Budget;
  readonly source: Source;
  readonly main: FunctionExpression;
  readonly survey: Survey;
  readonly tables: Tables;
  /** The scope in which no generic parameter has an argument. */
  readonly scope: Scope = { module: this, bindings: new Map(), resolved: new Map() };
  readonly requires = new Map<Call, Module>();
  /** Of expressions and variables, and under `main.body` of the module's own value. */
  readonly types = new Map<Node | Named, Type>();
  readonly packs = new Map<Expression, Pack>();
  readonly faults: Fault[] = [];

  constructor(project: Project, source: Source, main: FunctionExpression) {
    this.project = project;
    this.budget = project.budget;
    this.source = source;
    this.main = main;
    this.survey = new Survey(main);
    this.tables = new Tables(this, this.survey);
    project.modules.push(this);
  }

  report({ start }: Span, message: string, severity: Severity = "error"): void {
    this.faults.push({ offset: start, severity, message });
  }
}
