// Works out what a call will call, by following variables that are never reassigned.

import { BuiltinId } from "../../decoder/index.ts";
import {
  type Call,
  type Expression,
  type FieldAccess,
  type FunctionExpression,
  unwrap,
} from "../syntax/tree.ts";
import { type Builtin, findBuiltin } from "./builtins.ts";
import type { Facts } from "./facts.ts";

/** Following a chain of aliases is given up here, so that its length cannot slow every call. */
const MAX_ALIASES = 200;

/** The `name` or `library.name` that the expression is, if the program leaves that global be. */
export function globalPathOf(node: Expression, facts: Facts): string | undefined {
  let target: Expression | undefined = node;
  for (let count = 0; target?.kind === "local" && count < MAX_ALIASES; count++) {
    target = facts.definitionOf(target.variable);
  }
  if (target?.kind !== "field") return fixedGlobalName(target, facts);

  let library: Expression | undefined = target.object;
  if (library.kind === "local") {
    library = facts.definitionOf(library.variable);
    // Portable code says `local bit32 = bit32 or require("bit")`.
    if (library?.kind === "binary" && library.operator === "or") library = library.left;
  }
  const libraryName = fixedGlobalName(library, facts);
  return libraryName && `${libraryName}.${target.name.text}`;
}

function fixedGlobalName(node: Expression | undefined, facts: Facts): string | undefined {
  return node?.kind === "global" && facts.isFixedGlobal(node.name) ? node.name : undefined;
}

export function builtinOf(call: Call, facts: Facts): Builtin | undefined {
  const path = globalPathOf(call.callee, facts);
  if (path === undefined) return undefined;
  const isVectorConstructor = path === facts.settings.vectorConstructor;
  const builtin = findBuiltin(isVectorConstructor ? "vector.create" : path);
  if (builtin?.id !== BuiltinId.SelectVararg) return builtin;
  return call.arguments.length === 2 && call.arguments[1]!.kind === "varargs" ? builtin : undefined;
}

/** The function in this program that the expression is sure to be. */
export function functionOf(node: Expression, facts: Facts): FunctionExpression | undefined {
  let target: Expression | undefined = node;
  for (let count = 0; target && count < MAX_ALIASES; count++) {
    if (target.kind === "function") return target;
    if (target.kind === "local") target = facts.definitionOf(target.variable);
    else if (target.kind === "field") target = fixedFieldOf(target, facts);
    else target = "inner" in target ? target.inner : undefined;
  }
  return undefined;
}

function fixedFieldOf({ object, name }: FieldAccess, facts: Facts): Expression | undefined {
  const holder = unwrap(object);
  const table = holder.kind === "local" ? facts.fixedTableOf(holder.variable) : undefined;
  // The last write wins, and a key that is not known might be this one.
  const item = table?.items.findLast(({ key }) => {
    const value = key ? facts.valueAnywhere(key) : null;
    return value === undefined || value === name.text;
  });
  return item && facts.valueAnywhere(item.key!) !== undefined ? item.value : undefined;
}
