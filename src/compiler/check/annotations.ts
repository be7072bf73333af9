// From type syntax to types. The same syntax with the same arguments gives the same object, so most
// types can be compared by identity.

import { MAX_REGISTERS } from "../limits.ts";
import type { Expression, RecordDeclaration } from "./syntax/tree.ts";
import {
  findDeclaration,
  type Generic,
  type NamedType,
  type TypeArgument,
  type TypeDeclaration,
  type TypePack,
  type TypeSyntax,
} from "./syntax/type-tree.ts";
import { typeOf } from "./expressions.ts";
import { getOrAdd } from "./maps.ts";
import type { Module } from "./project.ts";
import {
  intersectionOf,
  type Label,
  literalType,
  NIL,
  type Pack,
  packOf,
  PRIMITIVES,
  type RecordType,
  type Scope,
  type Type,
  unionOf,
  UNKNOWN,
  UNKNOWN_PACK,
  widen,
} from "./types.ts";

export function resolveType(scope: Scope, syntax: TypeSyntax | undefined): Type {
  if (!syntax) return UNKNOWN;
  return scope.module.budget.once(scope.resolved, syntax, UNKNOWN, (): Type => {
    switch (syntax.kind) {
      case "namedType":
        return resolveName(scope, syntax);
      case "singletonType":
        return literalType(syntax.value);
      case "typeofType":
        return resolveTypeof(scope, syntax.expression);
      case "tableType":
        return { kind: "declared", syntax, scope };
      case "functionType":
        return { kind: "function", syntax, scope };
      case "unionType":
        return unionOf(syntax.members.map((member) => resolveType(scope, member)));
      case "intersectionType":
        return intersectionOf(syntax.members.map((member) => resolveType(scope, member)));
    }
  });
}

export function resolvePack(scope: Scope, syntax: TypePack | undefined): Pack {
  switch (syntax?.kind) {
    case undefined:
      return UNKNOWN_PACK;
    case "variadicPack":
      return packOf([], resolveType(scope, syntax.type));
    case "genericPack": {
      const generic = scope.module.survey.generics.get(syntax);
      const bound = generic && scope.bindings.get(generic);
      return bound?.kind === "pack" ? bound : UNKNOWN_PACK;
    }
    case "typeList": {
      const types = syntax.items.map((item) => resolveType(scope, item.type));
      const tail = syntax.tail ? resolvePack(scope, syntax.tail) : packOf([]);
      // An alias can double a pack each time that it names itself.
      if (tail.types.length > MAX_REGISTERS) return packOf(types, UNKNOWN);
      return packOf([...types, ...tail.types], tail.rest);
    }
  }
}

/** What a generic parameter, other than a pack, stands for. */
export function argumentFor(scope: Scope, generic: Generic): Type {
  const bound = scope.bindings.get(generic);
  if (bound) return bound.kind === "pack" ? UNKNOWN : bound;
  return getOrAdd(scope.module.project.variables, generic, () => ({ kind: "variable", generic }));
}

export function extendScope(scope: Scope, bindings: Scope["bindings"]): Scope {
  if (bindings.size === 0) return scope;
  const all = new Map([...scope.bindings, ...bindings]);
  return { module: scope.module, bindings: all, resolved: new Map() };
}

export function recordType(scope: Scope, declaration: RecordDeclaration): RecordType {
  const records = getOrAdd(scope.module.project.records, scope, () => new Map());
  return getOrAdd(records, declaration, (): RecordType => ({ kind: "record", declaration, scope }));
}

/** The type that a declaration gives, in a scope that has its arguments. */
export function declaredType(scope: Scope, declaration: TypeDeclaration): Type {
  if (declaration.kind === "record") return recordType(scope, declaration);
  const type = resolveType(scope, declaration.type);
  const isNamed = ["unknown", "variable", "primitive", "record"].includes(type.kind);
  if (!isNamed && declaration.type.kind !== "namedType") {
    getOrAdd(scope.module.project.labels, type, () => ({ declaration, scope }));
  }
  return type;
}

/** The declaration that a type is known by, and the scope that has its arguments. */
export function labelOf(module: Module, type: Type): Label | undefined {
  return type.kind === "record" ? type : module.project.labels.get(type);
}

function resolveName(scope: Scope, syntax: NamedType): Type {
  const generic = scope.module.survey.generics.get(syntax);
  if (generic) return argumentFor(scope, generic);
  if (scope.module.survey.ambiguous.has(syntax)) return UNKNOWN;

  const home = syntax.module ? importedModule(scope.module, syntax) : scope.module;
  const name = syntax.name.text;
  const declaration = syntax.module ? home?.survey.types.get(name) : findDeclaration(syntax);
  const given = (syntax.typeArguments ?? []).map((argument) => resolveArgument(scope, argument));
  if (home && declaration && (!syntax.module || declaration.isExported)) {
    return declaredType(instantiate(home, declaration, given), declaration);
  }
  if (syntax.module) return UNKNOWN;
  const [own, metatable] = given;
  if (name === "setmetatable" && own && metatable) {
    const areTypes = own.kind !== "pack" && metatable.kind !== "pack";
    return areTypes ? { kind: "instance", own, metatable } : UNKNOWN;
  }
  return PRIMITIVES.get(name) ?? hostType(scope.module, name, given);
}

/** The type of that name in a file of declarations. */
export function hostType(module: Module, name: string, given: readonly (Type | Pack)[] = []): Type {
  const { home, declaration } = module.project.declarations.types.get(name) ?? {};
  return home && declaration
    ? declaredType(instantiate(home, declaration, given), declaration)
    : UNKNOWN;
}

/** The `M` of `M.Name`. */
function importedModule(module: Module, syntax: NamedType): Module | undefined {
  const variable = syntax.module?.variable;
  const origin = variable && module.tables.heldBy(variable)?.origin;
  return origin?.kind === "call" ? module.requires.get(origin) : undefined;
}

export function resolveArgument(scope: Scope, syntax: TypeArgument): Type | Pack {
  const isPack =
    syntax.kind === "typeList" || syntax.kind === "variadicPack" || syntax.kind === "genericPack";
  return isPack ? resolvePack(scope, syntax) : resolveType(scope, syntax);
}

function instantiate(
  home: Module,
  declaration: TypeDeclaration,
  given: readonly (Type | Pack)[],
): Scope {
  const { generics } = declaration;
  const isOwn = (generic: Generic, index: number): boolean =>
    given[index] === (generic.isPack ? UNKNOWN_PACK : argumentFor(home.scope, generic));
  if (generics.every(isOwn)) return home.scope;

  const scopes = getOrAdd(home.project.instantiations, declaration, () => new Map());
  const key = given.map((argument) => keyOf(home, argument)).join();
  return getOrAdd(scopes, key, () => {
    // The scope is known by its key before its defaults are, since they may name the declaration.
    const bindings = new Map<Generic, Type | Pack>();
    const scope: Scope = { module: home, bindings, resolved: new Map() };
    scopes.set(key, scope);
    bindArguments(scope, bindings, generics, given);
    return scope;
  });
}

/** Types that are left over make up the first pack. */
export function bindArguments(
  scope: Scope,
  bindings: Map<Generic, Type | Pack>,
  generics: readonly Generic[],
  given: readonly (Type | Pack)[],
): void {
  let next = 0;
  for (const generic of generics) {
    let argument = given[next++];
    if (!argument) {
      argument = generic.default ? resolveArgument(scope, generic.default) : UNKNOWN;
    } else if (generic.isPack && argument.kind !== "pack") {
      const types = [argument];
      for (let more; (more = given[next]) && more.kind !== "pack"; next++) types.push(more);
      argument = packOf(types);
    } else if (!generic.isPack && argument.kind === "pack") {
      // `(T)` is read as a pack.
      argument = argument.types.length === 1 && !argument.rest ? argument.types[0]! : UNKNOWN;
    }
    bindings.set(generic, argument);
  }
}

function keyOf(module: Module, argument: Type | Pack | undefined): string {
  if (!argument) return "";
  if (argument.kind === "pack") {
    return `(${[...argument.types, argument.rest].map((type) => keyOf(module, type)).join()})`;
  }
  const { numbers } = module.project;
  return String(getOrAdd(numbers, argument, () => numbers.size));
}

/** Casts may name generic parameters, as in `typeof(setmetatable({} :: { value: T }, Box))`. */
function resolveTypeof(scope: Scope, node: Expression): Type {
  const { module } = scope;
  return module.budget.step(UNKNOWN, (): Type => {
    if (node.kind === "parenthesized") return resolveTypeof(scope, node.inner);
    if (node.kind === "assertion") return resolveType(scope, node.type);
    if (node.kind === "call" && module.survey.builtinName(node.callee) === "setmetatable") {
      const [own, metatable] = node.arguments.map((argument) => resolveTypeof(scope, argument));
      if (own && metatable) return { kind: "instance", own, metatable };
    }
    return generalize(typeOf(module, node));
  });
}

/** `typeof(x)` is for all values like `x`, so it is neither one string nor only nil. */
function generalize(type: Type): Type {
  return type === NIL ? UNKNOWN : widen(type);
}
