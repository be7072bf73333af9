// What calls give.

import type { Call, MethodCall, RecordDeclaration } from "./syntax/tree.ts";
import { extendScope, hostType, recordType, resolveType } from "./annotations.ts";
import { resultsOfBuiltin, resultsOfStringMethod } from "./builtins.ts";
import { HOST_MODULES } from "./declarations.ts";
import { typeOf, typeOfValue, typesOf } from "./expressions.ts";
import { findMember, metamethodOf, typeOfMember } from "./members.ts";
import type { Module } from "./project.ts";
import { findInShape } from "./shapes.ts";
import {
  inferBindings,
  type Pairing,
  parametersOf,
  resultsOf,
  withBindings,
  withTypeArguments,
} from "./signatures.ts";
import { stringIn, valueOf } from "./survey.ts";
import type { Table } from "./tables.ts";
import {
  type Pack,
  packOf,
  type Signature,
  soleMember,
  STRING,
  type Type,
  unionOf,
  UNKNOWN,
  UNKNOWN_PACK,
  valueAt,
  widen,
} from "./types.ts";

export function calleeOf(module: Module, call: Call | MethodCall): Type {
  if (call.kind === "call") return soleMember(typeOf(module, call.callee));
  const object = typeOf(module, call.object);
  const receiver = soleMember(object);
  const method =
    receiver.kind === "record"
      ? (findInShape(receiver, call.name.text) ?? UNKNOWN)
      : typeOfMember(module, object, call.name.text);
  return withTypeArguments(module, soleMember(method), call.typeArguments);
}

/** With the receiver of a method call first. */
export function argumentsOf(call: Call | MethodCall): Call["arguments"] {
  return call.kind === "call" ? call.arguments : [call.object, ...call.arguments];
}

export function resultsOfCall(module: Module, call: Call | MethodCall): Pack {
  if (call.kind === "call") {
    const builtin = module.survey.builtinName(call.callee);
    if (builtin === "require") return resultsOfRequire(module, call);
    const results = builtin ? resultsOfBuiltin(module, builtin, call) : UNKNOWN_PACK;
    if (results !== UNKNOWN_PACK) return results;
  } else if (widen(soleMember(typeOf(module, call.object))) === STRING) {
    return resultsOfStringMethod(call.name.text);
  }

  const callee = calleeOf(module, call);
  if (callee.kind === "function") return resultsOf(specialize(module, callee, call));
  if (callee.kind === "table" && callee.origin.kind === "record") {
    return packOf([typeOfConstruction(module, callee, callee.origin, call)]);
  }
  const handler = metamethodOf(module, callee, "__call");
  return handler.kind === "function" ? resultsOf(handler) : UNKNOWN_PACK;
}

function specialize(module: Module, callee: Signature, call: Call | MethodCall): Signature {
  const generics = callee.syntax.generics.filter((generic) => !callee.scope.bindings.has(generic));
  if (generics.length === 0) return callee;
  const given = typesOf(module, argumentsOf(call));
  const { types, rest } = parametersOf(callee);
  const pairs = types.map((type, index): Pairing => [type, valueAt(given, index)]);
  if (rest) {
    for (const type of given.types.slice(types.length)) pairs.push([rest, type]);
    if (given.rest) pairs.push([rest, given.rest]);
  }
  return withBindings(callee, inferBindings(module, generics, pairs));
}

function typeOfConstruction(
  module: Module,
  { module: home }: Table,
  declaration: RecordDeclaration,
  call: Call | MethodCall,
): Type {
  const { generics, fields, form } = declaration;
  if (generics.length === 0) return recordType(home.scope, declaration);
  const values = argumentsOf(call);
  const items = form === "named" && values[0]?.kind === "table" ? values[0].items : [];
  const named = new Map(items.map(({ key, value }) => [stringIn(key), valueOf([value])]));
  const pairs = fields.map(({ name, type }, index): Pairing => {
    // Nobody has declared that a field must keep the type of its first value.
    const mayChange = [home, module].some(({ tables }) => tables.writtenNames.has(name.text));
    const value = form === "named" ? named.get(name.text) : valueOf(values, index);
    return [resolveType(home.scope, type), mayChange ? UNKNOWN : typeOfValue(module, value)];
  });
  return recordType(extendScope(home.scope, inferBindings(module, generics, pairs)), declaration);
}

/** As in a VM, the host's own modules come first. */
function resultsOfRequire(module: Module, call: Call): Pack {
  const request = stringIn(call.arguments[0]);
  const registered = request && findMember(module, hostType(module, HOST_MODULES), request);
  if (registered) return packOf([registered.type]);
  const required = module.requires.get(call);
  return required ? packOf([typeOfModule(required)]) : UNKNOWN_PACK;
}

/** What `require` gives. */
function typeOfModule(module: Module): Type {
  return module.budget.once(module.types, module.main.body, UNKNOWN, () => {
    const returns = module.survey.returns.get(module.main);
    if (!returns) return module.tables.exports;
    return unionOf(returns.map(({ values }) => typeOfValue(module, valueOf(values))));
  });
}
