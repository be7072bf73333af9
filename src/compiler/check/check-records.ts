// The fields and methods that are asked of records.

import type { FieldAccess, IndexAccess, MethodCall } from "./syntax/tree.ts";
import { keyOf, USE_COLON } from "./check-methods.ts";
import { describe, quote } from "./describe.ts";
import { typeOf } from "./expressions.ts";
import { findField } from "./members.ts";
import type { Module } from "./project.ts";
import { findInShape, mayGain, shapeOf } from "./shapes.ts";
import { parameterName, parametersOf } from "./signatures.ts";
import { memberName } from "./survey.ts";
import {
  alternativesOf,
  type RecordType,
  type Signature,
  STRING,
  truthyMembers,
  type Type,
} from "./types.ts";

/** All that a value may be, if those are all records. */
export function recordsIn(type: Type): readonly RecordType[] {
  const members = truthyMembers(type);
  return members.every((member) => member.kind === "record") ? members : [];
}

export function checkAccess(
  module: Module,
  node: FieldAccess | IndexAccess,
  isCalled: boolean,
): void {
  const records = recordsIn(typeOf(module, node.object));
  const [record] = records;
  if (!record) return;
  const name = memberName(node);
  if (name === undefined) return node.kind === "index" ? checkKey(module, record, node) : undefined;
  if (records.some((each) => findField(each, name))) return;

  const fault = noSuchField(module, record, name);
  const member = findInShape(record, name);
  if (!member) return module.report(keyOf(node), fault);
  const inShape = `${record.declaration.name.text}.${quote(name, "")}`;
  const isStatic = member.kind !== "function" || !mayTakeSelf(member, record);
  const advice =
    isCalled && !isStatic ? `that is a method, so ${USE_COLON}` : `the shape has it, as ${inShape}`;
  module.report(keyOf(node), `${fault}; ${advice}`);
}

function mayTakeSelf(signature: Signature, record: RecordType): boolean {
  const first = parametersOf(signature).types[0];
  return (
    parameterName(signature, 0) === "self" ||
    (first?.kind === "record" && first.declaration === record.declaration)
  );
}

export function noSuchField(module: Module, record: RecordType, name: string): string {
  return `unknown field ${quote(name)} in record ${describe(module, record)}`;
}

function checkKey(module: Module, record: RecordType, { key }: IndexAccess): void {
  const type = typeOf(module, key);
  const isNoName = alternativesOf(type).every(
    (member) => member.kind === "primitive" && member.name !== STRING.name,
  );
  if (!isNoName) return;
  const fault = `record ${describe(module, record)} has only named fields`;
  module.report(key, `${fault}, but the key is ${describe(module, type)}`);
}

export function checkMethodExists(module: Module, { object, name }: MethodCall): void {
  const records = recordsIn(typeOf(module, object));
  const [record] = records;
  const mayHave = (each: RecordType): boolean =>
    findInShape(each, name.text) !== undefined || mayGain(shapeOf(each), name.text);
  if (!record || records.some(mayHave)) return;
  const fault = `unknown method ${quote(name.text)} in record ${describe(module, record)}`;
  const isField = findField(record, name.text) !== undefined;
  module.report(
    name,
    isField ? `${fault}; that is a field, and ':' looks only in the shape` : fault,
  );
}
