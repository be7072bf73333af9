// Checks what a host says of a class, and gives each kind of member one form.

import { checkNames } from "../checks.ts";
import type { Accessor, Class, ClassDefinition, Dynamic, Method } from "../types.ts";
import { Annotation, type Expectation, type Signature } from "./annotations.ts";
import { meantMember } from "./spelling.ts";

export const BINARY_OPERATORS = "add sub mul div idiv mod pow concat eq lt le".split(" ");
const OPERATORS = [...BINARY_OPERATORS, ..."unm len tostring call index newindex iter".split(" ")];

export interface MethodMember {
  /** Undefined for the instance's own method. */
  readonly call: Method<Dynamic> | undefined;
  readonly signature: Signature | undefined;
}

export interface PropertyMember {
  /** Undefined for the instance's own property. */
  readonly accessor: Accessor<Dynamic> | undefined;
  readonly isWritable: boolean;
  readonly type: Expectation | undefined;
}

/** The members include those of the parent. */
export interface Definition {
  readonly type: Class<object>;
  readonly name: string;
  readonly parent: Definition | undefined;
  readonly methods: ReadonlyMap<string, MethodMember>;
  readonly properties: ReadonlyMap<string, PropertyMember>;
  readonly operators: ReadonlyMap<string, Method<Dynamic>>;
  /** Not the parent's, whose `load` would give an instance of the parent. */
  readonly saving: Required<Pick<Given, "save" | "load">> | undefined;
}

type Given = ClassDefinition<Dynamic>;

export function definitionOf(
  type: Class<object>,
  given: Given,
  parent: Definition | undefined,
): Definition {
  const name = given.name ?? type.name;
  const extend = <Member>(
    inherited: ReadonlyMap<string, Member> | undefined,
    own: object | undefined,
    read: (member: Dynamic, className: string, key: string) => Member,
  ): Map<string, Member> => {
    const members = new Map(inherited);
    for (const [key, member] of Object.entries(own ?? {}))
      members.set(key, read(member, name, key));
    return members;
  };
  const definition = {
    type,
    name,
    parent,
    methods: extend(parent?.methods, given.methods, methodOf),
    properties: extend(parent?.properties, given.properties, propertyOf),
    operators: extend(parent?.operators, given.operators, operatorOf),
    saving: savingOf(name, given),
  };
  checkSpelling(definition);
  return definition;
}

/** What the instances of a class with `byValue` go in as. */
export function conversionOf(type: Class<object>, given: Given): (instance: object) => unknown {
  const { byValue, methods, properties, operators } = given;
  if (byValue !== true && typeof byValue !== "function") {
    throw new TypeError(`byValue of ${type.name} must be true or a function`);
  }
  if (methods || properties || operators) {
    throw new TypeError(`${type.name} goes in by value, so it cannot have members`);
  }
  if (given.save || given.load)
    throw new TypeError(`${type.name} goes in by value, so it is saved without save and load`);
  if (type.prototype === Object.prototype)
    throw new TypeError("declare each class by itself, not Object");
  return byValue === true ? (instance) => ({ ...instance }) : byValue;
}

function savingOf(className: string, { save, load }: Given): Definition["saving"] {
  if (save === undefined && load === undefined) return undefined;
  if (typeof save === "function" && typeof load === "function") return { save, load };
  throw new TypeError(`${className} must have both save and load as functions, or neither`);
}

function methodOf(method: Dynamic, className: string, key: string): MethodMember {
  const subject = `${className}.${key}`;
  if (method === true) return { call: undefined, signature: undefined };
  if (typeof method === "function") return { call: method, signature: undefined };
  if (method?.type === undefined || !["undefined", "function"].includes(typeof method.call)) {
    throw new TypeError(
      `the method ${subject} must be declared as true, a function or { type, call? }`,
    );
  }
  checkNames(`option of ${subject}`, method, ["type", "call"]);
  return { call: method.call, signature: new Annotation(subject, method.type).signature() };
}

function propertyOf(property: Dynamic, className: string, key: string): PropertyMember {
  const subject = `${className}.${key}`;
  const text = property?.type;
  const type = text === undefined ? undefined : new Annotation(subject, text).expectation();
  if (typeof property?.get === "function") {
    return { accessor: property, isWritable: Boolean(property.set), type };
  }
  const access = property?.access ?? property;
  if (access !== "read" && access !== "write") {
    throw new TypeError(
      `the property ${subject} must be "read", "write", { access, type? } or { get, set?, type? }`,
    );
  }
  if (access !== property) checkNames(`option of ${subject}`, property, ["access", "type"]);
  return { accessor: undefined, isWritable: access === "write", type };
}

function operatorOf(operator: unknown, className: string, key: string): Method<Dynamic> {
  if (!OPERATORS.includes(key)) {
    const known = OPERATORS.join(", ");
    throw new TypeError(`${className} declares the operator "${key}"; there are only ${known}`);
  }
  if (typeof operator === "function") return operator as Method<Dynamic>;
  throw new TypeError(`the operator "${key}" of ${className} must be a function`);
}

function checkSpelling({ type, name, parent, methods, properties }: Definition): void {
  const declared = [...methods.keys(), ...properties.keys()];
  const check = (kind: string, key: string): void => {
    if (parent?.methods.has(key) || parent?.properties.has(key)) return;
    const meant = meantMember(type.prototype, key, declared);
    if (meant) throw new TypeError(`${name} has no ${kind} '${key}'; did you mean '${meant}'?`);
  };
  for (const [key, { call }] of methods) if (!call) check("method", key);
  for (const [key, { accessor }] of properties) if (!accessor) check("property", key);
}
