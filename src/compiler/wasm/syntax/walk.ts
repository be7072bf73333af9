import { Kind } from "../kinds";
import { List } from "../support/list";
import { Node } from "./span";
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
} from "./statement-tree";
import {
  Binary,
  Call,
  Conditional,
  FieldAccess,
  FunctionExpression,
  IndexAccess,
  Interpolation,
  TableConstructor,
  Unary,
  Wrapper,
} from "./tree";

/** The language has no closures, so a visitor keeps its state in its module. */
export type Visitor = (node: Node) => void;

/**
 * Visits the statements and expressions directly under `node`, in source order. It keeps to code
 * that runs: annotations, attributes and type functions are left out.
 */
export function forEachChild(node: Node, visit: Visitor): void {
  // Half of all nodes are leaves.
  if (node.kind > Kind.Global) visitChildren(node, visit);
}

function visitChildren(node: Node, visit: Visitor): void {
  switch (node.kind) {
    case Kind.Field:
      return visit((node as FieldAccess).object);
    case Kind.Index:
      visit((node as IndexAccess).object);
      return visit((node as IndexAccess).key);
    case Kind.Call:
    case Kind.MethodCall:
      visit((node as Call).callee);
      return forEach((node as Call).values, visit);
    case Kind.Function:
      return visit((node as FunctionExpression).body);
    case Kind.Table: {
      const items = (node as TableConstructor).items;
      for (let index = 0; index < items.length; index++) {
        const item = items.at(index);
        if (item.key) visit(item.key!);
        visit(item.value);
      }
      return;
    }
    case Kind.Unary:
      return visit((node as Unary).operand);
    case Kind.Binary:
      visit((node as Binary).left);
      return visit((node as Binary).right);
    case Kind.Conditional:
      visit((node as Conditional).condition);
      visit((node as Conditional).whenTrue);
      return visit((node as Conditional).whenFalse);
    case Kind.Interpolation:
      return forEach((node as Interpolation).expressions, visit);
    case Kind.Parenthesized:
    case Kind.Assertion:
    case Kind.Instantiation:
      return visit((node as Wrapper).inner);
    case Kind.Block:
      return forEach((node as Block).statements, visit);
    case Kind.LocalDeclaration:
      return forEach((node as LocalDeclaration).values, visit);
    case Kind.LocalFunction:
      return visit((node as LocalFunction).value);
    case Kind.FunctionDeclaration:
      visit((node as FunctionDeclaration).target);
      return visit((node as FunctionDeclaration).value);
    case Kind.Assignment:
      forEach((node as Assignment).targets, visit);
      return forEach((node as Assignment).values, visit);
    case Kind.CompoundAssignment:
      visit((node as CompoundAssignment).target);
      return visit((node as CompoundAssignment).value);
    case Kind.CallStatement:
      return visit((node as CallStatement).call);
    case Kind.If: {
      const branch = node as If;
      visit(branch.condition);
      visit(branch.body);
      if (branch.otherwise) visit(branch.otherwise!);
      return;
    }
    case Kind.While:
      visit((node as ConditionalLoop).condition);
      return visit((node as ConditionalLoop).body);
    case Kind.Repeat:
      visit((node as ConditionalLoop).body);
      return visit((node as ConditionalLoop).condition);
    case Kind.NumericFor:
    case Kind.GenericFor:
      forEach((node as For).values, visit);
      return visit((node as For).body);
    case Kind.Return:
      return forEach((node as Return).values, visit);
  }
}

export function forEach<T extends Node>(nodes: List<T>, visit: Visitor): void {
  for (let index = 0; index < nodes.length; index++) visit(nodes.at(index));
}
