// Reduces annotations to the type bytes of bytecode.

import { TYPE_HINT_OPTIONAL, TypeHint } from "../../../abi/bytecode";
import { Kind, ValueType } from "../kinds";
import { settings } from "../settings";
import { List, NONE } from "../support/list";
import { Text } from "../support/text";
import { Node } from "../syntax/span";
import { FunctionExpression } from "../syntax/tree";
import {
  CompositeType,
  findDeclaration,
  Generic,
  NamedType,
  SingletonType,
  TypeAlias,
} from "../syntax/type-tree";

/** Unions and aliases nested deeper than this say nothing. It also ends a cycle of aliases. */
const MAX_DEPTH = 64;

let epoch = 0;

/** An alias remembers its hint, which may have been cut short by the depth at which it was met. */
export function forgetAliasHints(): void {
  epoch++;
}

/** Empty if no annotation says anything. */
export function parameterHints(node: FunctionExpression): List<i32> {
  const hints = new List<i32>();
  let saysAnything = false;
  for (let index = 0; index < node.parameters.length; index++) {
    const annotation = node.parameters.at(index).annotation;
    hints.push(annotation ? hintOf(annotation, node.generics, 0) : TypeHint.Any);
    if (hints.last != TypeHint.Any) saysAnything = true;
  }
  if (!saysAnything) hints.length = 0;
  else if (node.isMethod) hints.set(0, TypeHint.Table);
  return hints;
}

export function hintOf(type: Node, generics: List<Generic> | null, depth: i32): i32 {
  if (depth > MAX_DEPTH) return TypeHint.Any;
  switch (type.kind) {
    case Kind.NamedType:
      return hintOfName(type as NamedType, generics, depth);
    case Kind.SingletonType: {
      const value = (type as SingletonType).value;
      if (value.type == ValueType.Nil) return TypeHint.Nil;
      return value.type == ValueType.String ? TypeHint.String : TypeHint.Boolean;
    }
    case Kind.TableType:
      return TypeHint.Table;
    case Kind.FunctionType:
      return TypeHint.Function;
    case Kind.UnionType:
      return hintOfUnion((type as CompositeType).members, generics, depth);
    default:
      return TypeHint.Any;
  }
}

function hintOfUnion(members: List<Node>, generics: List<Generic> | null, depth: i32): i32 {
  let only = NONE;
  let isOptional = false;
  for (let index = 0; index < members.length; index++) {
    const hint = hintOf(members.at(index), generics, depth + 1);
    if (hint == TypeHint.Nil) isOptional = true;
    else only = only == NONE || only == hint ? hint : TypeHint.Any;
  }
  if (only == NONE || only == TypeHint.Any) return TypeHint.Any;
  return isOptional ? only | TYPE_HINT_OPTIONAL : only;
}

function hintOfName(type: NamedType, generics: List<Generic> | null, depth: i32): i32 {
  if (type.qualifier) return TypeHint.Any;
  const declared = findDeclaration(type);
  if (declared) {
    if (declared.kind == Kind.Record) return TypeHint.Any;
    const alias = declared as TypeAlias;
    if (alias.hintEpoch != epoch) alias.hint = hintOf(alias.type, alias.generics, depth + 1);
    alias.hintEpoch = epoch;
    return alias.hint;
  }
  const name = type.name.text;
  for (let index = 0; generics && index < generics.length; index++) {
    if (generics.at(index).name.text == name) return TypeHint.Any;
  }
  return name == settings.vectorType ? TypeHint.Vector : hintOfPrimitive(name);
}

function hintOfPrimitive(name: Text): TypeHint {
  if (name.is("number")) return TypeHint.Number;
  if (name.is("string")) return TypeHint.String;
  if (name.is("boolean")) return TypeHint.Boolean;
  if (name.is("integer")) return TypeHint.Integer;
  if (name.is("thread")) return TypeHint.Thread;
  if (name.is("buffer")) return TypeHint.Buffer;
  if (name.is("vector")) return TypeHint.Vector;
  // A type that the program does not declare is the host's.
  return name.is("any") || name.is("unknown") ? TypeHint.Any : TypeHint.Userdata;
}
