import { Kind } from "../kinds";
import { List } from "../support/list";
import { hasAttribute } from "../syntax/parse-attributes";
import { Node } from "../syntax/span";
import {
  Assignment,
  CompoundAssignment,
  For,
  FunctionDeclaration,
  LocalDeclaration,
  LocalFunction,
  Return,
} from "../syntax/statement-tree";
import { isComparison, isLogical } from "../syntax/token";
import {
  Binary,
  Call,
  Conditional,
  FunctionExpression,
  GlobalReference,
  IndexAccess,
  isWrapper,
  LocalReference,
  Variable,
  Wrapper,
} from "../syntax/tree";
import { RecordDeclaration } from "../syntax/type-tree";
import { forEach, forEachChild } from "../syntax/walk";

/** What has to be known of the whole program before any of it is compiled. */
@unmanaged
export class Survey {
  /** Each function after those inside it, so that the top level is last. */
  readonly functions: List<FunctionExpression> = new List<FunctionExpression>();
  readonly exports: List<Variable> = new List<Variable>();
  hasNativeFunction: bool = false;
  usesSetfenv: bool = false;
  /** `getfenv` or `setfenv` is named somewhere, so any global may change unseen. */
  usesEnvironments: bool = false;
  /** Code that the compiler does not see may assign to this program's globals. */
  usesLoadstring: bool = false;
}

export let survey!: Survey;

export function isNative(node: FunctionExpression): bool {
  return hasAttribute(node.attributes, "native");
}

/** Also marks the globals that are assigned, and the variables that are exposed. */
export function surveyProgram(main: FunctionExpression): void {
  survey = new Survey();
  visit(main);
}

function visit(node: Node): void {
  forEachChild(node, visit);
  switch (node.kind) {
    case Kind.Global: {
      const name = (node as GlobalReference).name;
      if (name.is("loadstring")) survey.usesLoadstring = true;
      if (name.is("setfenv")) survey.usesSetfenv = true;
      if (survey.usesSetfenv || name.is("getfenv")) survey.usesEnvironments = true;
      return;
    }
    // The other operand's metamethod gets it. A comparison calls only one that both operands have.
    case Kind.Binary: {
      const operator = (node as Binary).operator;
      if (!isLogical(operator) && !isComparison(operator)) forEachChild(node, expose);
      return;
    }
    case Kind.Index:
      return expose((node as IndexAccess).key);
    case Kind.MethodCall:
      expose((node as Call).callee);
      return forEach((node as Call).values, expose);
    case Kind.Call:
      return forEach((node as Call).values, expose);
    case Kind.Function:
      if (isNative(node as FunctionExpression)) survey.hasNativeFunction = true;
      return survey.functions.push(node as FunctionExpression);
    case Kind.Table:
      return forEachChild(node, expose);
    case Kind.LocalDeclaration: {
      const variables = (node as LocalDeclaration).variables;
      for (let index = 0; index < variables.length; index++) {
        if (variables.at(index).isExported) noteExport(variables.at(index), false);
      }
      return forEach((node as LocalDeclaration).values, expose);
    }
    case Kind.LocalFunction: {
      const variable = (node as LocalFunction).variable;
      if (variable.isExported) noteExport(variable, true);
      return;
    }
    case Kind.Record: {
      const record = node as RecordDeclaration;
      if (record.isExported) noteExport(record.variable, true);
      return;
    }
    case Kind.Assignment:
      forEach((node as Assignment).targets, noteTarget);
      return forEach((node as Assignment).values, expose);
    case Kind.CompoundAssignment:
      noteTarget((node as CompoundAssignment).target);
      return expose((node as CompoundAssignment).value);
    case Kind.FunctionDeclaration:
      return noteTarget((node as FunctionDeclaration).target);
    case Kind.GenericFor:
      return forEach((node as For).values, expose);
    case Kind.Return:
      return forEach((node as Return).values, expose);
  }
}

/** Marks every variable whose value the expression may turn out to be. */
function expose(node: Node): void {
  if (node.kind == Kind.Local) {
    (node as LocalReference).variable.isExposed = true;
  } else if (node.kind == Kind.Conditional) {
    expose((node as Conditional).whenTrue);
    expose((node as Conditional).whenFalse);
  } else if (node.kind == Kind.Binary) {
    if (isLogical((node as Binary).operator)) forEachChild(node, expose);
  } else if (isWrapper(node)) {
    expose((node as Wrapper).inner);
  }
}

function noteTarget(target: Node): void {
  if (target.kind == Kind.Global) (target as GlobalReference).name.isAssignedGlobal = true;
  else forEachChild(target, expose);
}

function noteExport(variable: Variable, isAtEnd: bool): void {
  survey.exports.push(variable);
  variable.isExposed = true;
  variable.isExportedAtEnd = isAtEnd;
}
