// What functions take and give, and the arguments of their generic parameters.

import type { Generic, TypeArgument } from "./syntax/type-tree.ts";
import {
  argumentFor,
  bindArguments,
  extendScope,
  labelOf,
  resolveArgument,
  resolvePack,
  resolveType,
} from "./annotations.ts";
import { typesOf } from "./expressions.ts";
import { append } from "./maps.ts";
import { elementsOf } from "./members.ts";
import type { Module } from "./project.ts";
import {
  alternativesOf,
  isFalsy,
  type Pack,
  packOf,
  type Scope,
  type Signature,
  soleMember,
  type Type,
  unionOf,
  UNKNOWN,
  UNKNOWN_PACK,
  valueAt,
  widen,
} from "./types.ts";

export type Pairing = readonly [declared: Type, given: Type];

/** As they are written, so the `self` of a method that is declared with `:` is unknown. */
export function parametersOf(signature: Signature): Pack {
  const { syntax, scope } = signature;
  const { budget, project } = scope.module;
  return budget.once(project.parameters, signature, UNKNOWN_PACK, () => {
    if (syntax.kind === "functionType") return resolvePack(scope, syntax.parameters);
    const types = syntax.parameters.map(({ annotation }) => resolveType(scope, annotation));
    const tail = syntax.isVararg ? resolvePack(scope, syntax.varargType) : packOf([]);
    return packOf([...types, ...tail.types], tail.rest);
  });
}

export function parameterName({ syntax }: Signature, index: number): string | undefined {
  return syntax.kind === "function"
    ? syntax.parameters[index]?.name
    : syntax.parameters.items[index]?.name?.text;
}

export function isDeclaredWithColon({ syntax }: Signature): boolean {
  return syntax.kind === "function" && syntax.isMethod;
}

export function resultsOf(signature: Signature): Pack {
  const { syntax, scope } = signature;
  const { module } = scope;
  return module.budget.once(module.project.results, signature, UNKNOWN_PACK, () => {
    if (syntax.kind === "functionType" || syntax.returnType) {
      return resolvePack(scope, syntax.returnType);
    }
    const returns = module.survey.returns.get(syntax) ?? [];
    const { types, rest } = unionOfPacks(returns.map(({ values }) => typesOf(module, values)));
    // A function that only gives nil or false is a stub, for something else to replace.
    return packOf(
      types.map((type) => (isFalsy(type) ? UNKNOWN : type)),
      rest,
    );
  });
}

function unionOfPacks(all: readonly Pack[]): Pack {
  const length = all.reduce((longest, { types }) => Math.max(longest, types.length), 0);
  if (length === 0) return UNKNOWN_PACK;
  const types = Array.from({ length }, (_, index) =>
    unionOf(all.map((pack) => valueAt(pack, index))),
  );
  const isUniform = all.every((pack) => pack.types.length === length && !pack.rest);
  return packOf(types, isUniform ? undefined : UNKNOWN);
}

export function withBindings(signature: Signature, bindings: Scope["bindings"]): Signature {
  const scope = extendScope(signature.scope, bindings);
  return scope === signature.scope ? signature : { ...signature, scope };
}

/** For `f<<A, B>>`. */
export function withTypeArguments(
  module: Module,
  type: Type,
  syntax: readonly TypeArgument[] | undefined,
): Type {
  if (type.kind !== "function" || !syntax) return type;
  const bindings = new Map<Generic, Type | Pack>();
  const given = syntax.map((argument) => resolveArgument(module.scope, argument));
  bindArguments(type.scope, bindings, type.syntax.generics, given);
  return withBindings(type, bindings);
}

/** Finds what generic parameters stand for from the values that are given for types that name them. */
export function inferBindings(
  module: Module,
  generics: readonly Generic[],
  pairs: readonly Pairing[],
): Map<Generic, Type> {
  const found = new Map<Generic, Type[]>();
  const match = ([declared, given]: Pairing): boolean =>
    module.budget.step(false, () => {
      const wanted = soleMember(declared);
      if (wanted.kind === "variable") {
        const type = wanted === declared ? given : unionOf(alternativesOf(given));
        append(found, wanted.generic, isFalsy(type) ? UNKNOWN : widen(type));
        return true;
      }
      return correspondingParts(module, wanted, soleMember(given)).every(match);
    });
  if (!pairs.every(match)) found.clear();
  return new Map(generics.map((generic) => [generic, unionOf(found.get(generic) ?? [])]));
}

/** A part that has no counterpart is paired with the unknown, since that too may add to a type. */
function correspondingParts(module: Module, wanted: Type, given: Type): Pairing[] {
  const [own, other] = [labelOf(module, wanted), labelOf(module, given)];
  if (
    own &&
    (own.declaration === other?.declaration || wanted.kind !== "declared" || !wanted.syntax.indexer)
  ) {
    return own.declaration.generics.map((generic) => [
      argumentFor(own.scope, generic),
      own.declaration === other?.declaration ? argumentFor(other.scope, generic) : UNKNOWN,
    ]);
  }
  if (wanted.kind === "function") {
    const result = given.kind === "function" ? valueAt(resultsOf(given), 0) : UNKNOWN;
    return [[valueAt(resultsOf(wanted), 0), result]];
  }
  if (wanted.kind !== "declared" || !wanted.syntax.indexer) return [];
  const isList = !wanted.syntax.indexer.key;
  const elements = elementsOf(module, given, isList);
  return elementsOf(module, wanted, isList).map((part, index) => [part, elements[index]!]);
}
