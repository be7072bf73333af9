// The types of variables: as declared, or else that of the only value that they are ever given.

import type { FunctionExpression, GenericFor } from "./syntax/tree.ts";
import { declaredType, recordType, resolveType } from "./annotations.ts";
import { expectedTypeOf } from "./context.ts";
import { typeOf, typeOfValue, typesOf } from "./expressions.ts";
import { elementsOf, layersOf } from "./members.ts";
import type { Module } from "./project.ts";
import { parametersOf, resultsOf } from "./signatures.ts";
import { type Named, valueOf } from "./survey.ts";
import { isClass, isResult, type Table } from "./tables.ts";
import {
  intersectionOf,
  isFalsy,
  NUMBER,
  soleMember,
  type Type,
  UNKNOWN,
  valueAt,
} from "./types.ts";

export function typeOfVariable(module: Module, variable: Named): Type {
  return module.budget.once(module.types, variable, UNKNOWN, () => {
    if (typeof variable !== "string" && variable.annotation) {
      const annotated = resolveType(module.scope, variable.annotation);
      return withBehaviour(annotated, module.tables.heldBy(variable));
    }
    const declared =
      typeof variable === "string" && module.project.declarations.globals.get(variable);
    if (declared) return resolveType(declared.home.scope, declared.variable.annotation);
    const type = inferVariable(module, variable);
    // The host and other scripts set globals too, but seldom replace a script's tables or functions.
    const isShared = typeof variable === "string" || (variable.isExported && !variable.isConst);
    return isShared && type.kind === "primitive" ? UNKNOWN : type;
  });
}

function inferVariable(module: Module, variable: Named): Type {
  const origin = module.survey.originOf(variable);
  switch (origin?.kind) {
    case undefined:
      return UNKNOWN;
    case "value":
      return typeOfValue(module, origin);
    case "shape":
      return module.tables.madeBy(origin.declaration);
    case "loop":
      if (origin.loop.kind === "numericFor") return NUMBER;
      return typeOfLoopVariable(module, origin.loop, origin.index);
    case "parameter": {
      const expected = soleMember(expectedTypeOf(module, origin.function));
      if (expected.kind === "function") {
        const { types, rest = UNKNOWN } = parametersOf(expected);
        return types[origin.index] ?? rest;
      }
      const isSelf = origin.function.isMethod && origin.index === 0;
      return isSelf ? typeOfSelf(module, origin.function) : UNKNOWN;
    }
  }
}

/** Adds the functions that the program declares on a table to what is known of it otherwise. */
export function withBehaviour(type: Type, table: Table | undefined): Type {
  if (!table?.hasBehaviour || type.kind === "record" || type.kind === "union") return type;
  if (type.kind === "table" && type.origin.kind === "record") return type;
  if (isResult(table)) return intersectionOf([table, type]);
  // A cast to `any` asks for silence.
  return type === UNKNOWN ? type : intersectionOf([type, table]);
}

function typeOfSelf(module: Module, method: FunctionExpression): Type {
  const declaration = module.survey.parents.get(method);
  if (declaration?.kind !== "functionDeclaration" || declaration.target.kind !== "field") {
    return UNKNOWN;
  }
  const owner = typeOf(module, declaration.target.object);
  if (owner.kind !== "table") return owner === UNKNOWN ? owner : { kind: "heir", parent: owner };
  if (owner.origin.kind === "record") return recordType(owner.module.scope, owner.origin);
  return { kind: "heir", parent: instanceTypeOf(owner) ?? owner };
}

/** The `Account` of `type Account = typeof(setmetatable({} :: Fields, Account))`. */
function instanceTypeOf(table: Table): Type | undefined {
  const { module, name = "" } = table;
  const alias = isClass(table) ? module.survey.types.get(name) : undefined;
  const type = alias && declaredType(module.scope, alias);
  return type && layersOf(module, type).includes(table) ? type : undefined;
}

function typeOfLoopVariable(module: Module, { values }: GenericFor, index: number): Type {
  const first = values[0]!;
  const builtin = first.kind === "call" ? module.survey.builtinName(first.callee) : undefined;
  if (first.kind === "call" && (builtin === "pairs" || builtin === "ipairs")) {
    const table = typeOfValue(module, valueOf(first.arguments));
    return elementsOf(module, table, builtin === "ipairs")[index] ?? UNKNOWN;
  }
  const state = typesOf(module, values);
  if (module.survey.builtinName(first) === "next") {
    return elementsOf(module, valueAt(state, 1), false)[index] ?? UNKNOWN;
  }
  const subject = soleMember(valueAt(state, 0));
  if (subject.kind === "function") {
    const type = valueAt(resultsOf(subject), index);
    return isFalsy(type) ? UNKNOWN : type;
  }
  // Anything with a metatable may have an `__iter`.
  const isPlain = layersOf(module, subject).length === 1 && subject.kind !== "instance";
  return (isPlain && elementsOf(module, subject, false)[index]) || UNKNOWN;
}
