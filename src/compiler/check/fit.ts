// Whether a value of one type will do where another is declared. The answer is no only if no value
// of the first type would, whatever the program has tested before it gets there.

import { argumentFor, resolveType } from "./annotations.ts";
import { PRIMITIVE_MEMBERS } from "./builtins.ts";
import { isExtern } from "./declarations.ts";
import { describe, quote } from "./describe.ts";
import { getOrAdd } from "./maps.ts";
import { elementsOf, findMember, indexerOf, layersOf } from "./members.ts";
import type { Module } from "./project.ts";
import { findInShape, mayGain, shapeOf } from "./shapes.ts";
import { isDeclaredWithColon, parametersOf, resultsOf } from "./signatures.ts";
import {
  alternativesOf,
  type DeclaredTable,
  isUnknown,
  membersOf,
  NIL,
  NUMBER,
  type Primitive,
  type RecordType,
  type Signature,
  type Type,
  UNKNOWN,
  valueAt,
} from "./types.ts";

export type Verdict = "yes" | "maybe" | Mismatch;

export interface Mismatch {
  /** The two types differ at a record, or inside one. */
  readonly involvesRecord: boolean;
  readonly explain?: () => string;
}

export function fit(module: Module, value: Type, declared: Type): Verdict {
  return new Comparison(module).compare(value, declared);
}

export function isMismatch(verdict: Verdict): verdict is Mismatch {
  return typeof verdict === "object";
}

/** Whether a value of the type has to be given, because nil will not do. */
export function isRequired(type: Type): boolean {
  const excludesNil = (part: Type): boolean =>
    part !== NIL && !isUnknown(part) && part.kind !== "union";
  return membersOf(type).every((member) =>
    member.kind === "intersection" ? member.members.some(excludesNil) : excludesNil(member),
  );
}

class Comparison {
  readonly #module: Module;
  readonly #verdicts = new Map<Type, Map<Type, Verdict>>();

  constructor(module: Module) {
    this.#module = module;
  }

  compare(value: Type, declared: Type): Verdict {
    if (value === declared || isUnknown(declared)) return "yes";
    if (isUnknown(value)) return "maybe";
    const verdicts = getOrAdd(this.#verdicts, value, () => new Map<Type, Verdict>());
    return (
      verdicts.get(declared) ??
      this.#module.budget.step("maybe", () => {
        // Recursive types fit unless something else about them does not.
        verdicts.set(declared, "yes");
        let verdict = this.#compareParts(value, declared);
        if (isMismatch(verdict) && (value.kind === "record" || declared.kind === "record")) {
          verdict = { ...verdict, involvesRecord: true };
        }
        verdicts.set(declared, verdict);
        return verdict;
      })
    );
  }

  #compareParts(value: Type, declared: Type): Verdict {
    if (value.kind === "union") {
      const verdicts = alternativesOf(value).map((member) => this.compare(member, declared));
      if (verdicts.every(isMismatch)) return merge(verdicts);
      return verdicts.every((verdict) => verdict === "yes") ? "yes" : "maybe";
    }
    if (declared.kind === "union") {
      if (declared.members.includes(value)) return "yes";
      return anyOf(alternativesOf(declared).map((member) => this.compare(value, member)));
    }
    if (this.#mayBeSubclass(value, declared)) return "maybe";
    if (declared.kind === "intersection") {
      return allOf(declared.members.map((member) => this.compare(value, member)));
    }
    if (value.kind === "intersection") {
      // Tables have their members together. Anything else is each of its parts.
      const isTable = !value.members.some(({ kind }) => ["primitive", "function"].includes(kind));
      if (isTable && declared.kind === "declared") return this.#compareTables(value, declared);
      return anyOf(value.members.map((member) => this.compare(member, declared)));
    }

    switch (declared.kind) {
      case "primitive":
        return value.kind === "primitive" ? comparePrimitives(value, declared) : MISMATCH;
      case "record":
        return value.kind === "record" ? this.#compareRecords(value, declared) : MISMATCH;
      case "function":
        if (value.kind === "function") return this.#compareFunctions(value, declared);
        return this.#mayBeCallable(value) ? "maybe" : MISMATCH;
      case "declared":
        if (value.kind === "primitive") return mayStandFor(value, declared) ? "maybe" : MISMATCH;
        return value.kind === "function" ? MISMATCH : this.#compareTables(value, declared);
      default:
        // What a class needs of its instances is not written down.
        return value.kind === "primitive" || value.kind === "function" ? MISMATCH : "maybe";
    }
  }

  /** Whether `declared` is an extern type that extends the value's, which the program may have tested. */
  #mayBeSubclass(value: Type, declared: Type): boolean {
    if (declared.kind !== "intersection" || !isExtern(declared.members[0])) return false;
    return layersOf(this.#module, declared).indexOf(layersOf(this.#module, value)[0]!) > 0;
  }

  #mayBeCallable(value: Type): boolean {
    if (value.kind !== "record") return value.kind !== "primitive";
    return findInShape(value, "__call") !== undefined || mayGain(shapeOf(value), "__call");
  }

  #compareRecords(value: RecordType, declared: RecordType): Verdict {
    const { declaration } = declared;
    if (value.declaration !== declaration) {
      if (value.declaration.name.text !== declaration.name.text) return MISMATCH;
      return because(() => "they have the same name, but come from different declarations");
    }
    return allOf(
      declaration.generics.map((generic) =>
        this.#compareBothWays(
          argumentFor(value.scope, generic),
          argumentFor(declared.scope, generic),
        ),
      ),
    );
  }

  /** For types that may be read or written, where it is enough that one fits the other. */
  #compareBothWays(first: Type, second: Type): Verdict {
    const verdict = this.compare(first, second);
    return isMismatch(verdict) && !isMismatch(this.compare(second, first)) ? "maybe" : verdict;
  }

  #compareFunctions(value: Signature, declared: Signature): Verdict {
    const [taken, passed] = [parametersOf(value), parametersOf(declared)];
    const parameters = taken.types.map((type, index): Verdict => {
      const argument = passed.types[index];
      if (argument) return this.#compareBothWays(argument, type);
      return !passed.rest && isRequired(type) ? MISMATCH : "yes";
    });
    // Whatever else it is, `self` is a table or a record.
    const self = isDeclaredWithColon(value) && passed.types[0];
    if (self && self.kind === "primitive") return MISMATCH;
    const results = resultsOf(declared).types.map((type, index) =>
      this.compare(valueAt(resultsOf(value), index), type),
    );
    const verdict = allOf([...parameters, ...results]);
    return isMismatch(verdict) ? { involvesRecord: verdict.involvesRecord } : verdict;
  }

  #compareTables(value: Type, declared: DeclaredTable): Verdict {
    const module = this.#module;
    if (layersOf(module, value).includes(declared)) return "yes";
    let verdict = this.#compareElements(value, declared);
    for (const { name, type, access } of declared.syntax.fields) {
      if (isMismatch(verdict)) break;
      const compareField = (): Verdict =>
        this.#compareField(value, name.text, resolveType(declared.scope, type));
      const next = access === "write" ? "maybe" : module.budget.step("maybe", compareField);
      verdict = allOf([verdict, next]);
      if (module.budget.isSpent) return isMismatch(verdict) ? verdict : "maybe";
    }
    return verdict;
  }

  #compareElements(value: Type, declared: DeclaredTable): Verdict {
    const [key, element] = indexerOf(declared) ?? [];
    if (!key || !element) return "yes";
    if (value.kind === "record") return key === NUMBER ? MISMATCH : "maybe";
    const isMixed = value.kind === "table" && declared.syntax.fields.length > 0;
    const given = isMixed ? UNKNOWN : elementsOf(this.#module, value, key === NUMBER)[1];
    const verdict = this.compare(given, element);
    if (!isMismatch(verdict) || value.kind !== "table") return verdict;
    return { ...verdict, explain: () => `its elements are ${describe(this.#module, given)}` };
  }

  #compareField(value: Type, name: string, wanted: Type): Verdict {
    const module = this.#module;
    const field = findMember(module, value, name);
    const found = field?.type ?? (value.kind === "record" ? findInShape(value, name) : undefined);
    if (!found) {
      if (!isRequired(wanted)) return "yes";
      return this.#surelyLacks(value, name) ? because(() => `it has no ${quote(name)}`) : "maybe";
    }
    const verdict = this.compare(found, wanted);
    if (!isMismatch(verdict)) return verdict;
    if (field?.isElement) return "maybe";
    const explain = (): string =>
      `its ${quote(name)} is ${describe(module, found)}, not ${describe(module, wanted)}`;
    return { ...verdict, explain };
  }

  /** A table that the program builds may be filled in anywhere, so this is for declared types. */
  #surelyLacks(value: Type, name: string): boolean {
    if (value.kind === "record") return !mayGain(shapeOf(value), name);
    return layersOf(this.#module, value).every((layer) => {
      if (layer.kind !== "declared") return false;
      const key = indexerOf(layer)?.[0];
      return key ? key === NUMBER : layer.syntax.fields.length > 0;
    });
  }
}

const MISMATCH: Mismatch = { involvesRecord: false };

function because(explain: () => string): Mismatch {
  return { involvesRecord: false, explain };
}

function comparePrimitives(value: Primitive, declared: Primitive): Verdict {
  if (value.name !== declared.name) return MISMATCH;
  if (declared.value === undefined || declared.value === value.value) return "yes";
  return value.value === undefined ? "maybe" : MISMATCH;
}

function mayStandFor({ name }: Primitive, { syntax: { fields } }: DeclaredTable): boolean {
  const members = PRIMITIVE_MEMBERS.get(name);
  return fields.length > 0 && fields.every((field) => members?.includes(field.name.text));
}

function allOf(verdicts: readonly Verdict[]): Verdict {
  return verdicts.find(isMismatch) ?? (verdicts.includes("maybe") ? "maybe" : "yes");
}

function anyOf(verdicts: readonly Verdict[]): Verdict {
  if (verdicts.every(isMismatch)) return merge(verdicts);
  return verdicts.includes("yes") ? "yes" : "maybe";
}

function merge(mismatches: readonly Mismatch[]): Mismatch {
  if (mismatches.length === 1) return mismatches[0]!;
  return { involvesRecord: mismatches.some(({ involvesRecord }) => involvesRecord) };
}
