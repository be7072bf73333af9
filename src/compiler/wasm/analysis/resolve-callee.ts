// Works out what a call will call, by following variables that are never reassigned.

import { BuiltinId } from "../../../abi/builtin-id";
import { Kind } from "../kinds";
import { TokenKind } from "../syntax/token";
import {
  Binary,
  Call,
  Expression,
  FieldAccess,
  FunctionExpression,
  isOperation,
  isWrapper,
  LocalReference,
  unwrap,
  variableIn,
  Wrapper,
} from "../syntax/tree";
import { Builtin, findBuiltin } from "./builtins";
import { definitionOf, fixedGlobalIn, fixedTableOf } from "./facts";

/** Following a chain of aliases is given up here, so that its length cannot slow every call. */
const MAX_ALIASES = 200;

/** What the expression is another name for, or else the expression itself. */
export function followAliases(node: Expression): Expression | null {
  let target: Expression | null = node;
  for (let count = 0; target && target.kind == Kind.Local && count < MAX_ALIASES; count++) {
    target = definitionOf((target as LocalReference).variable);
  }
  return target;
}

export function builtinOf(call: Call): Builtin | null {
  if (call.method) return null;
  const builtin = builtinNamedBy(followAliases(call.callee));
  if (!builtin || builtin.id != BuiltinId.SelectVararg) return builtin;
  return call.values.length == 2 && call.values.last.kind == Kind.Varargs ? builtin : null;
}

function builtinNamedBy(node: Expression | null): Builtin | null {
  if (!node || node.kind != Kind.Field) {
    const name = fixedGlobalIn(node);
    return name ? findBuiltin(null, name) : null;
  }
  const field = node as FieldAccess;
  const alias = variableIn(field.object);
  let holder = alias ? definitionOf(alias) : field.object;
  // Portable code says `local bit32 = bit32 or require("bit")`.
  if (alias && holder && isOperation(holder, TokenKind.Or)) holder = (holder as Binary).left;
  const library = fixedGlobalIn(holder);
  return library ? findBuiltin(library, field.name.text) : null;
}

/** The function in this program that the expression is sure to be. */
export function functionOf(node: Expression): FunctionExpression | null {
  let target: Expression | null = node;
  for (let count = 0; target && count < MAX_ALIASES; count++) {
    if (target.kind == Kind.Function) return target as FunctionExpression;
    if (target.kind == Kind.Local) target = definitionOf((target as LocalReference).variable);
    else if (target.kind == Kind.Field) target = fixedFieldOf(target as FieldAccess);
    else target = isWrapper(target) ? (target as Wrapper).inner : null;
  }
  return null;
}

function fixedFieldOf(field: FieldAccess): Expression | null {
  const holder = variableIn(unwrap(field.object));
  const table = holder ? fixedTableOf(holder) : null;
  if (!table) return null;
  // The last write wins, and a key that is not known might be this one.
  for (let index = table.items.length - 1; index >= 0; index--) {
    const item = table.items.at(index);
    if (item.knownKey == field.name.text) return item.value;
    if (item.key && !item.knownKey) return null;
  }
  return null;
}
