// Values that go where a type is declared. A mismatch is reported only if a record has a part in it, or
// the type is in a file of declarations.

import {
  type Call,
  type Expression,
  isCallOrVarargs,
  type RecordDeclaration,
  type Span,
  type TableConstructor,
} from "./syntax/tree.ts";
import { recordType, resolveType } from "./annotations.ts";
import { calleeOf } from "./calls.ts";
import { checkCount } from "./check-counts.ts";
import { noSuchField, recordsIn } from "./check-records.ts";
import { declaredTypeAt } from "./context.ts";
import { describe, quote } from "./describe.ts";
import { typeOf, typesOf } from "./expressions.ts";
import { fit, isMismatch, isRequired } from "./fit.ts";
import { fieldsOf, findField, layersOf } from "./members.ts";
import type { Module } from "./project.ts";
import { stringIn } from "./survey.ts";
import type { Table } from "./tables.ts";
import {
  alternativesOf,
  type DeclaredTable,
  NIL,
  packOf,
  type RecordType,
  soleMember,
  STRING,
  type Type,
  widen,
} from "./types.ts";

/** Where a value goes. */
export interface Slot {
  readonly type: Type;
  /** Such as "argument 1 of 'move'". */
  readonly name: string;
  /** It is a record's field, or a parameter or result of one of its functions, or the host has declared it. */
  readonly isStrict: boolean;
}

/** How many missing fields a message lists. */
const MAX_LISTED = 8;

export class ValueChecker {
  readonly #module: Module;
  /** Constructions of generic records, and the types that their places declare. */
  readonly #declared = new Map<Expression, RecordType>();

  constructor(module: Module) {
    this.#module = module;
  }

  /** The last expression may fill several slots. Slots that nothing fills are left to the caller. */
  checkList(nodes: readonly Expression[], slotAt: (index: number) => Slot | undefined): void {
    const last = nodes.at(-1);
    const singles = last && isCallOrVarargs(last) ? nodes.length - 1 : nodes.length;
    nodes.forEach((node, index) => {
      const slot = slotAt(index);
      if (!slot) return;
      const { types, rest } = index < singles ? packOf([NIL]) : typesOf(this.#module, [node]);
      if (types.length > 0 || (rest && isRequired(slot.type))) this.check(node, slot);
      for (let extra = 1; extra < types.length; extra++) {
        const further = slotAt(index + extra);
        if (further) this.checkType(node, types[extra]!, further);
      }
    });
  }

  check(node: Expression, slot: Slot): void {
    const module = this.#module;
    if (slot.type.kind === "unknown") return;
    if (node.kind === "parenthesized") return this.check(node.inner, slot);
    if (node.kind === "conditional") {
      this.check(node.whenTrue, slot);
      return this.check(node.whenFalse, slot);
    }

    const wanted = soleMember(slot.type);
    if (
      node.kind === "table" &&
      layersOf(module, wanted).every(({ kind }) => kind === "declared")
    ) {
      return this.#checkTable(node, wanted, slot);
    }
    if (node.kind === "call" && wanted.kind === "record") {
      const callee = calleeOf(module, node);
      const isBuiltHere = callee.kind === "table" && callee.origin === wanted.declaration;
      // Its fields are checked in their turn, against the arguments that the slot has.
      if (isBuiltHere) return void this.#declared.set(node, wanted);
    }
    const isStrict = slot.isStrict || this.#comesFromRecord(node);
    this.checkType(node, typeOf(module, node), { ...slot, isStrict });
  }

  checkType(at: Span, type: Type, slot: Slot): void {
    const module = this.#module;
    const verdict = fit(module, type, slot.type);
    if (!isMismatch(verdict) || !(verdict.involvesRecord || slot.isStrict)) return;
    // Which string it is matters only if a string is wanted.
    const isString = !isMismatch(fit(module, STRING, slot.type));
    const given = describe(module, isString || type.kind !== "primitive" ? type : widen(type));
    const reason = verdict.explain ? `: ${verdict.explain()}` : "";
    module.report(
      at,
      `${slot.name} must be ${describe(module, slot.type)}, but is ${given}${reason}`,
    );
  }

  #comesFromRecord(node: Expression): boolean {
    const isMember = node.kind === "field" || node.kind === "index" || node.kind === "methodCall";
    return isMember && recordsIn(typeOf(this.#module, node.object)).length > 0;
  }

  #checkTable(node: TableConstructor, wanted: Type, slot: Slot): void {
    const module = this.#module;
    for (const { key, value } of node.items) {
      const name = stringIn(key);
      this.check(value, {
        type: declaredTypeAt(module, wanted, key),
        name: name === undefined ? "the element" : `field ${quote(name)}`,
        isStrict: slot.isStrict,
      });
    }
    // Elsewhere it is usual to declare a table's type first and fill it in later.
    if (!slot.isStrict) return;
    for (const layer of layersOf(module, wanted)) {
      if (layer.kind === "declared") this.#checkNoneMissing(node, layer, describe(module, wanted));
    }
  }

  checkConstruction(call: Call, shape: Table, declaration: RecordDeclaration): void {
    const module = this.#module;
    const record = this.#declared.get(call) ?? recordType(shape.module.scope, declaration);
    const name = quote(declaration.name.text);
    if (declaration.form === "positional") {
      const slots = declaration.fields.map((field) => this.#slotOf(record, field.name.text)!);
      const parameters = packOf(slots.map(({ type }) => type));
      if (checkCount(module, call, call.arguments, parameters, name)) {
        this.checkList(call.arguments, (index) => slots[index]);
      }
      return;
    }

    const [first, second] = call.arguments;
    const type = first ? typeOf(module, first) : NIL;
    const isNoTable = alternativesOf(type).every(({ kind }) =>
      ["primitive", "function", "record"].includes(kind),
    );
    if (isNoTable || (second && !isCallOrVarargs(second))) {
      const example = `${declaration.name.text} { ... }`;
      module.report(call, `record ${name} is built from one table of its fields, as in ${example}`);
    } else if (first?.kind === "table") {
      this.#checkFields(first, record);
      this.#checkNoneMissing(first, record, `record ${describe(module, record)}`);
    }
  }

  #checkFields({ items }: TableConstructor, record: RecordType): void {
    const module = this.#module;
    for (const { key, value } of items) {
      const name = stringIn(key);
      const slot = name === undefined ? undefined : this.#slotOf(record, name);
      if (slot) {
        this.check(value, slot);
      } else if (key && name !== undefined) {
        module.report(key, noSuchField(module, record, name));
      } else if (key ? key.kind === "literal" : !isCallOrVarargs(value)) {
        module.report(key ?? value, `record ${describe(module, record)} has only named fields`);
      }
    }
  }

  #slotOf(record: RecordType, name: string): Slot | undefined {
    const field = findField(record, name);
    return field && fieldSlot(record, name, resolveType(record.scope, field.type));
  }

  #checkNoneMissing(node: TableConstructor, type: RecordType | DeclaredTable, what: string): void {
    const { members, hasComputedKeys } = this.#module.tables.madeBy(node);
    if (hasComputedKeys) return;
    const missing: string[] = [];
    for (const field of fieldsOf(type)) {
      if (members.has(field.name.text) || !isRequired(resolveType(type.scope, field.type)))
        continue;
      if (missing.push(missing.length < MAX_LISTED ? quote(field.name.text) : "...") > MAX_LISTED)
        break;
    }
    if (missing.length === 0) return;
    const noun = missing.length === 1 ? "field" : "fields";
    this.#module.report(node, `missing ${noun} ${missing.join(", ")} in ${what}`);
  }
}

export function fieldSlot({ declaration }: RecordType, name: string, type: Type): Slot {
  return { type, name: `field ${quote(name)} of ${declaration.name.text}`, isStrict: true };
}
