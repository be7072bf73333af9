// Methods that are called with `.` in place of `:`.

import type { Call, Expression, FieldAccess, IndexAccess, Span } from "./syntax/tree.ts";
import { argumentFor, labelOf, recordType, resolveType } from "./annotations.ts";
import { describe, quote } from "./describe.ts";
import { typeOf, typesOf } from "./expressions.ts";
import { fit, isMismatch, type Verdict } from "./fit.ts";
import { findField, findMember, layersOf, type Member } from "./members.ts";
import type { Module } from "./project.ts";
import { isDeclaredWithColon, parameterName, parametersOf } from "./signatures.ts";
import { memberName } from "./survey.ts";
import { isClass, type Table } from "./tables.ts";
import {
  alternativesOf,
  type DeclaredTable,
  membersOf,
  NIL,
  type Signature,
  soleMember,
  truthyMembers,
  type Type,
  valueAt,
} from "./types.ts";

export const USE_COLON = "use ':' instead of '.'";

/** A method, as one of the things that the receiver may be has it. */
interface Method {
  readonly receiver: Type;
  readonly member: Member;
  readonly self: Type;
}

/** Returns whether it reported the call. */
export function checkDotCall(module: Module, call: Call): boolean {
  const access = accessCalledBy(call);
  const name = access && memberName(access);
  if (!access || name === undefined) return false;
  const methods: Method[] = [];
  for (const receiver of truthyMembers(typeOf(module, access.object))) {
    const method = findMethod(module, receiver, name);
    if (!method) return false;
    methods.push(method);
  }
  if (!methods[0]) return false;

  const given = typesOf(module, call.arguments);
  const first = valueAt(given, 0);
  const verdicts = methods.map((method) => fitAsSelf(module, call, first, name, method));
  if (verdicts.every(isMismatch)) {
    const isMissing = given.types.length === 0 && !given.rest;
    const need = `needs ${describe(module, methods[0].self)} as its first argument`;
    const reason = verdicts[0]?.explain ? ` (${verdicts[0].explain()})` : "";
    const got = isMissing ? "none" : describe(module, first) + reason;
    module.report(keyOf(access), `method ${quote(name)} ${need}, but gets ${got}; ${USE_COLON}`);
    return true;
  }
  if (!verdicts.includes("yes") || !methods.every((method) => isOnInstance(module, method))) {
    return false;
  }
  const doubt = `method ${quote(name)} takes its first argument as self, not the value before the dot`;
  module.report(keyOf(access), `${doubt}; consider using ':' instead of '.'`, "warning");
  return true;
}

export function accessCalledBy({ callee }: Call): FieldAccess | IndexAccess | undefined {
  const node = callee.kind === "instantiation" ? callee.inner : callee;
  return node.kind === "field" || node.kind === "index" ? node : undefined;
}

export function keyOf(access: FieldAccess | IndexAccess): Span {
  return access.kind === "field" ? access.name : access.key;
}

function findMethod(module: Module, receiver: Type, name: string): Method | undefined {
  const member = findMember(module, receiver, name);
  // `record:name()` does not look among the fields, so none of them is a method.
  if (!member || member.isElement || member.owner.kind === "record") return undefined;
  const { owner } = member;
  // A table has several functions under one name if the program replaces it.
  const signatures = owner.kind === "table" ? membersOf(member.type) : [soleMember(member.type)];
  const selves = signatures.map((signature) => {
    if (signature.kind !== "function") return undefined;
    if (owner.kind === "table") return selfOfStored(module, signature, owner);
    return isDeclaredMethod(owner, name) ? parametersOf(signature).types[0] : undefined;
  });
  return selves[0] && selves.every(Boolean) ? { receiver, member, self: selves[0] } : undefined;
}

/** It is judged without arguments for generic parameters, so that `self` has to repeat them. */
function isDeclaredMethod(owner: DeclaredTable, name: string): boolean {
  const { module } = owner.scope;
  const signature = soleMember(resolveType(module.scope, findField(owner, name)?.type));
  const self = signature.kind === "function" && explicitSelf(signature);
  return !!self && includes(module, self, resolveType(module.scope, owner.syntax));
}

/** What a function in a table takes as `self`, if it is one of the table's methods. */
function selfOfStored(module: Module, signature: Signature, owner: Table): Type | undefined {
  const { origin } = owner;
  if (isDeclaredWithColon(signature)) {
    if (origin.kind === "record") return recordType(owner.module.scope, origin);
    // In any other table the method is a value that is kept for later.
    return owner.hasBehaviour ? { kind: "heir", parent: owner } : undefined;
  }

  const self = explicitSelf(signature);
  if (!self) return undefined;
  const label = labelOf(module, self);
  const isGeneral =
    !label ||
    label.declaration.generics.every(
      (generic) => generic.isPack || argumentFor(label.scope, generic).kind === "variable",
    );
  const isEnclosing =
    origin.kind === "record"
      ? label?.declaration === origin
      : includes(module, self, owner) ||
        (isClass(owner) && label?.declaration.name.text === owner.name);
  return isGeneral && isEnclosing ? self : undefined;
}

function explicitSelf(signature: Signature): Type | undefined {
  const self = parameterName(signature, 0) === "self" && parametersOf(signature).types[0];
  return self && !membersOf(self).includes(NIL) ? self : undefined;
}

/** Whether a type is the table, or is made from it by `|`, `&` or a metatable. */
function includes(module: Module, type: Type, table: Type): boolean {
  return membersOf(type).some((member) => layersOf(module, member).includes(table));
}

function fitAsSelf(module: Module, call: Call, first: Type, name: string, method: Method): Verdict {
  const { receiver, member, self } = method;
  const isKin = (type: Type): boolean =>
    type === receiver || layersOf(module, type).includes(member.owner);
  if (self.kind !== "record" && alternativesOf(first).every(isKin)) return "yes";
  const verdict = fit(module, first, self);
  // Called on a class, a method may be borrowed for anything that looks enough like an instance.
  if (verdict !== "maybe" || !isOnInstance(module, method)) return verdict;
  const isStranger = alternativesOf(first).every((type) => {
    if (type.kind === "record") return self.kind !== "declared";
    if (type.kind === "declared") return type.syntax.fields.length === 0 && !!type.syntax.indexer;
    if (!isFullyKnown(module, type, name, call.arguments[0])) return false;
    const own = findMember(module, type, name);
    return (
      !own || (self.kind === "heir" && own.type.kind === "function" && own.type !== member.type)
    );
  });
  return isStranger ? { involvesRecord: false } : verdict;
}

/** Whether it is a table that the program builds, and all is in view that could give it `name`. */
function isFullyKnown(module: Module, type: Type, name: string, use?: Expression): boolean {
  const layers = layersOf(module, type);
  const isClosed = (layer: Type): boolean =>
    layer.kind === "declared"
      ? !layer.syntax.indexer
      : layer.kind === "table" &&
        layer.exposures.every((node) => node === use) &&
        ![module, layer.module].some(({ tables }) => tables.strayNames.has(name));
  return layers.some(({ kind }) => kind === "table") && layers.every(isClosed);
}

function isOnInstance(module: Module, { receiver, self }: Method): boolean {
  if (isClassItself(receiver)) return false;
  // A class may have a declared type of its own, beside that of its instances.
  if (receiver.kind !== "declared" || !includes(module, self, receiver)) return true;
  return membersOf(self).some((type) => ownParts(type).includes(receiver));
}

function isClassItself(type: Type): boolean {
  return ownParts(type).some((part) => part.kind === "table" && isClass(part));
}

/** Without what it inherits. */
function ownParts(type: Type): readonly Type[] {
  return partsOf(type).flatMap((part) => (part.kind === "instance" ? partsOf(part.own) : [part]));
}

function partsOf(type: Type): readonly Type[] {
  return type.kind === "intersection" ? type.members : [type];
}
