import { TypeHint } from "../../../abi/bytecode";
import { Kind, ValueType } from "../kinds";
import { Node } from "../syntax/span";
import { Block, For, LocalDeclaration } from "../syntax/statement-tree";
import { isComparison, isLogical, TokenKind } from "../syntax/token";
import {
  Binary,
  Call,
  Conditional,
  FieldAccess,
  FunctionExpression,
  IndexAccess,
  Literal,
  LocalReference,
  Unary,
  variableIn,
  Wrapper,
} from "../syntax/tree";
import {
  findDeclaration,
  NamedType,
  TableType,
  TypeAlias,
  TypeEntry,
  TypeList,
} from "../syntax/type-tree";
import { forEach, forEachChild } from "../syntax/walk";
import { Result } from "./builtins";
import { isFixedGlobal } from "./facts";
import { isAxis } from "./fold-constants";
import { builtinOf } from "./resolve-callee";
import { forgetAliasHints, hintOf } from "./type-hints";

/**
 * As much of a type as matters here: one of the constants below, or else the address of a `TableType`,
 * which is kept for the types of what is in it.
 */
export type Inferred = usize;

const UNKNOWN: Inferred = 0;
const NUMBER: Inferred = 1;
const VECTOR: Inferred = 2;
const OTHER: Inferred = 3;

/**
 * Marks the `a + b` and `a * b` whose operands, going by annotations and literals, have no metamethod
 * that could tell if they were swapped. ADDK and MULK take a constant only on the right.
 */
export function findCommutable(body: Block): void {
  forgetAliasHints();
  visit(body);
}

function visit(node: Node): void {
  infer(node);
}

function infer(node: Node): Inferred {
  switch (node.kind) {
    case Kind.Literal: {
      const type = (node as Literal).literal.type;
      return type == ValueType.Nil ? UNKNOWN : type == ValueType.Number ? NUMBER : OTHER;
    }
    case Kind.Local: {
      const variable = (node as LocalReference).variable;
      return variable.annotation ? declared(variable.annotation) : variable.inferred;
    }
    case Kind.Field:
      return inferField(node as FieldAccess);
    case Kind.Index: {
      const indexer = indexerOf(infer((node as IndexAccess).object));
      visit((node as IndexAccess).key);
      return indexer ? declared(indexer.type) : UNKNOWN;
    }
    case Kind.Binary:
      return inferBinary(node as Binary);
    case Kind.Unary: {
      const operator = (node as Unary).operator;
      const operand = infer((node as Unary).operand);
      if (operator != TokenKind.Minus) return operator == TokenKind.Hash ? NUMBER : OTHER;
      return operand == NUMBER || operand == VECTOR ? operand : UNKNOWN;
    }
    case Kind.Call:
      forEachChild(node, visit);
      return inferResult(node as Call);
    case Kind.Parenthesized:
      return infer((node as Wrapper).inner);
    case Kind.Assertion:
      visit((node as Wrapper).inner);
      return declared((node as Wrapper).types!.last);
    case Kind.Conditional: {
      visit((node as Conditional).condition);
      const whenTrue = infer((node as Conditional).whenTrue);
      return whenTrue == infer((node as Conditional).whenFalse) ? whenTrue : UNKNOWN;
    }
    case Kind.Interpolation:
      return OTHER;
    case Kind.LocalDeclaration: {
      const variables = (node as LocalDeclaration).variables;
      const values = (node as LocalDeclaration).values;
      for (let index = 0; index < values.length; index++) {
        const value = infer(values.at(index));
        if (index < variables.length) variables.at(index).inferred = value;
      }
      return UNKNOWN;
    }
    case Kind.GenericFor:
      inferTraversal(node as For);
      return infer((node as For).body);
    default:
      if (node.kind == Kind.NumericFor) (node as For).variables.last.inferred = NUMBER;
      forEachChild(node, visit);
      return UNKNOWN;
  }
}

function indexerOf(table: Inferred): TypeEntry | null {
  return table > OTHER ? changetype<TableType>(table).indexer : null;
}

function declared(type: Node | null): Inferred {
  if (!type) return UNKNOWN;
  const named = type.kind == Kind.NamedType ? findDeclaration(type as NamedType) : null;
  const definition = named && named.kind == Kind.TypeAlias ? (named as TypeAlias).type : type;
  if (definition.kind == Kind.TableType) return changetype<Inferred>(definition);
  const hint = hintOf(type, null, 0);
  return hint == TypeHint.Number ? NUMBER : hint == TypeHint.Vector ? VECTOR : OTHER;
}

function inferField(node: FieldAccess): Inferred {
  const name = node.name.text;
  const holder = infer(node.object);
  if (holder > OTHER) {
    const fields = changetype<TableType>(holder).fields;
    for (let index = 0; index < fields.length; index++) {
      if (fields.at(index).name!.text == name) return declared(fields.at(index).type);
    }
    return UNKNOWN;
  }
  if (holder == VECTOR) return isAxis(name) ? NUMBER : UNKNOWN;
  const isConstant = isFixedGlobal(node.object, "vector") && (name.is("zero") || name.is("one"));
  return isConstant ? VECTOR : UNKNOWN;
}

function inferBinary(node: Binary): Inferred {
  const operator = node.operator;
  const left = infer(node.left);
  const right = infer(node.right);
  if (isComparison(operator)) return OTHER;
  if (isLogical(operator) || operator == TokenKind.DoubleDot) return UNKNOWN;
  if (left == UNKNOWN || right == UNKNOWN) return UNKNOWN;
  const isVector = left == VECTOR || right == VECTOR;
  if (!isVector && (left != NUMBER || right != NUMBER)) return UNKNOWN;
  node.isCommutable = operator == TokenKind.Star || (operator == TokenKind.Plus && !isVector);
  return isVector ? VECTOR : NUMBER;
}

function inferResult(call: Call): Inferred {
  const builtin = builtinOf(call);
  if (builtin) {
    const result = builtin.result;
    if (result == Result.Number || result == Result.Numbers) return NUMBER;
    return result == Result.Vector ? VECTOR : result == Result.Other ? OTHER : UNKNOWN;
  }
  const variable = variableIn(call.callee);
  const initializer = variable ? variable.initializer : null;
  if (!initializer || initializer.kind != Kind.Function) return UNKNOWN;
  const callee = initializer as FunctionExpression;
  const returnType = callee.returnType;
  if (!callee.name || !returnType || returnType.kind != Kind.TypeList) return UNKNOWN;
  const items = (returnType as TypeList).items;
  return items.length > 0 ? declared(items.at(0).type) : UNKNOWN;
}

/** Types the variables of `for key, value in t`, with or without `pairs` or `ipairs`. */
function inferTraversal(loop: For): void {
  if (loop.variables.length != 2 || loop.values.length != 1) return forEach(loop.values, visit);
  let subject = loop.values.last;
  let isIpairs: bool = false;
  if (subject.kind == Kind.Call && (subject as Call).values.length == 1) {
    const call = subject as Call;
    isIpairs = isFixedGlobal(call.callee, "ipairs");
    if (isIpairs || isFixedGlobal(call.callee, "pairs")) subject = call.values.last;
  }
  const indexer = indexerOf(infer(subject));
  if (!indexer) return;
  loop.variables.at(0).inferred = isIpairs || !indexer.key ? NUMBER : declared(indexer.key);
  loop.variables.at(1).inferred = declared(indexer.type);
}
