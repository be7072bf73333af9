// The types of expressions. They do not depend on where in the program's flow they are asked for.

import { MAX_REGISTERS } from "../limits.ts";
import {
  type Binary,
  type Expression,
  type FieldAccess,
  type IndexAccess,
  isCallOrVarargs,
  type Unary,
} from "./syntax/tree.ts";
import { resolvePack, resolveType } from "./annotations.ts";
import { resultsOfCall } from "./calls.ts";
import { isExtern } from "./declarations.ts";
import { elementsOf, layersOf, metamethodOf, typeOfMember } from "./members.ts";
import type { Module } from "./project.ts";
import { resultsOf, withTypeArguments } from "./signatures.ts";
import { memberName, type Named, type Value } from "./survey.ts";
import {
  alternativesOf,
  BOOLEAN,
  FALSE,
  intersectionOf,
  isFalsy,
  isUnknown,
  literalType,
  membersOf,
  NIL,
  NUMBER,
  type Pack,
  packOf,
  soleMember,
  STRING,
  truthyMembers,
  type Type,
  unionOf,
  UNKNOWN,
  UNKNOWN_PACK,
  valueAt,
  widen,
} from "./types.ts";
import { typeOfVariable, withBehaviour } from "./variables.ts";

const METAMETHODS: Partial<Record<Binary["operator"], string>> = {
  "+": "__add",
  "-": "__sub",
  "*": "__mul",
  "/": "__div",
  "//": "__idiv",
  "%": "__mod",
  "^": "__pow",
  "..": "__concat",
};

export function typeOf(module: Module, node: Expression): Type {
  if (node.kind === "literal") return literalType(node.value);
  return module.budget.once(module.types, node, UNKNOWN, () => infer(module, node));
}

/** All the values of a list of expressions. */
export function typesOf(module: Module, nodes: readonly Expression[]): Pack {
  const last = nodes.at(-1);
  if (!last || !isCallOrVarargs(last)) return packOf(nodes.map((node) => typeOf(module, node)));
  const leading = nodes.slice(0, -1).map((node) => typeOf(module, node));
  const { types, rest } = spread(module, last);
  return types.length > MAX_REGISTERS
    ? packOf(leading, UNKNOWN)
    : packOf([...leading, ...types], rest);
}

export function typeOfValue(module: Module, value: Value | undefined): Type {
  if (!value) return UNKNOWN;
  const node = value.values[value.index];
  return node ? typeOf(module, node) : valueAt(typesOf(module, value.values), value.index);
}

function spread(module: Module, node: Expression): Pack {
  return module.budget.once(module.packs, node, UNKNOWN_PACK, () =>
    node.kind === "call" || node.kind === "methodCall"
      ? resultsOfCall(module, node)
      : resolvePack(module.scope, module.survey.enclosing.get(node)?.varargType),
  );
}

function infer(module: Module, node: Exclude<Expression, { kind: "literal" }>): Type {
  switch (node.kind) {
    case "local":
      return allowForTests(module, node.variable, typeOfVariable(module, node.variable));
    case "global":
      return typeOfVariable(module, node.name);
    case "field":
      return allowForTests(module, node.name.text, typeOfAccess(module, node));
    case "index":
      return typeOfAccess(module, node);
    case "varargs":
      return valueAt(spread(module, node), 0);
    case "call":
    case "methodCall":
      return withBehaviour(valueAt(spread(module, node), 0), module.tables.madeBy(node));
    case "function":
      return { kind: "function", syntax: node, scope: module.scope };
    case "table":
      return module.tables.madeBy(node);
    case "unary":
      return typeOfUnary(module, node);
    case "binary":
      return typeOfOperation(module, node.operator, node.left, node.right);
    case "conditional":
      return unionOf([typeOf(module, node.whenTrue), typeOf(module, node.whenFalse)]);
    case "interpolation":
      return STRING;
    case "parenthesized":
      return typeOf(module, node.inner);
    case "instantiation":
      return withTypeArguments(module, typeOf(module, node.inner), node.typeArguments);
    case "assertion":
      return withBehaviour(resolveType(module.scope, node.type), module.tables.find(node.inner));
  }
}

/** A program that asks for a value's type may have found that it is a record, or is not. */
function allowForTests(module: Module, name: Named, type: Type): Type {
  if (!module.survey.tested.has(name)) return type;
  // Nobody declared this one: `self` in `__mul` may be the number, and a list may have been added to.
  const isAssumed =
    typeof name !== "string" && !name.annotation && module.survey.originOf(name)?.kind !== "value";
  if (isAssumed) return UNKNOWN;
  return unionOf(
    membersOf(type).map((member) =>
      member.kind === "declared" || isExtern(layersOf(module, member)[0])
        ? intersectionOf([member, UNKNOWN])
        : member,
    ),
  );
}

function typeOfAccess(module: Module, node: FieldAccess | IndexAccess): Type {
  const object = typeOf(module, node.object);
  const name = memberName(node);
  if (name !== undefined) return typeOfMember(module, object, name);
  // A computed key may be the name of a field, unless it is a number.
  const isNumeric = node.kind === "index" && typeOf(module, node.key) === NUMBER;
  return elementsOf(module, object, isNumeric)[1];
}

function typeOfUnary(module: Module, { operator, operand }: Unary): Type {
  if (operator === "not") return BOOLEAN;
  if (operator === "#") return NUMBER;
  const type = soleMember(typeOf(module, operand));
  return type === NUMBER ? NUMBER : resultOfMetamethod(module, type, "__unm");
}

export function typeOfOperation(
  module: Module,
  operator: Binary["operator"],
  leftNode: Expression,
  rightNode: Expression,
): Type {
  const metamethod = METAMETHODS[operator];
  if (!metamethod && operator !== "and" && operator !== "or") return BOOLEAN;
  const left = typeOf(module, leftNode);
  const right = typeOf(module, rightNode);
  if (operator === "or") return unionOf([...truthyMembers(left), right]);
  if (!metamethod) return unionOf([...membersOf(left).flatMap(falsyMembers), right]);

  const [isLeftPlain, isRightPlain] = [left, right].map((type) =>
    alternativesOf(widen(type)).every((member) => member === NUMBER || member === STRING),
  );
  if (isLeftPlain && isRightPlain) return operator === ".." ? STRING : NUMBER;
  return resultOfMetamethod(module, soleMember(isLeftPlain ? right : left), metamethod);
}

function falsyMembers(type: Type): Type[] {
  if (isUnknown(type)) return [NIL, FALSE];
  return type === BOOLEAN ? [FALSE] : isFalsy(type) ? [type] : [];
}

function resultOfMetamethod(module: Module, operand: Type, name: string): Type {
  const metamethod = metamethodOf(module, operand, name);
  return metamethod.kind === "function" ? valueAt(resultsOf(metamethod), 0) : UNKNOWN;
}
