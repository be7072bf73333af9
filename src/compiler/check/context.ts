// What the program has declared about the place where a value goes.

import type { Assignable, Expression } from "./syntax/tree.ts";
import { recordType, resolvePack, resolveType } from "./annotations.ts";
import { calleeOf } from "./calls.ts";
import { typeOf } from "./expressions.ts";
import { declaredIndexerOf, findMember } from "./members.ts";
import type { Module } from "./project.ts";
import { parametersOf } from "./signatures.ts";
import { memberName, stringIn } from "./survey.ts";
import { NIL, NUMBER, soleMember, truthyMembers, type Type, unionOf, UNKNOWN } from "./types.ts";

/** For a function or a table constructor. It gives unannotated parameters their types. */
export function expectedTypeOf(module: Module, node: Expression): Type {
  const parent = module.survey.parents.get(node);
  return module.budget.step(UNKNOWN, () => {
    switch (parent?.kind) {
      case "localDeclaration":
        return resolveType(module.scope, parent.variables[parent.values.indexOf(node)]?.annotation);
      case "assignment": {
        const target = parent.targets[parent.values.indexOf(node)];
        return target ? declaredTypeOf(module, target) : UNKNOWN;
      }
      case "functionDeclaration":
        return declaredTypeOf(module, parent.target);
      case "assertion":
        return resolveType(module.scope, parent.type);
      case "return": {
        const results = resolvePack(module.scope, module.survey.enclosing.get(parent)?.returnType);
        return results.types[parent.values.indexOf(node)] ?? UNKNOWN;
      }
      case "call":
      case "methodCall": {
        const position = parent.arguments.indexOf(node);
        const callee = calleeOf(module, parent);
        if (callee.kind === "table" && callee.origin.kind === "record") {
          const {
            origin,
            module: { scope },
          } = callee;
          if (origin.form === "named") return recordType(scope, origin);
          return resolveType(scope, origin.fields[position]?.type);
        }
        if (position < 0 || callee.kind !== "function") return UNKNOWN;
        const { types, rest = UNKNOWN } = parametersOf(callee);
        return types[position + (parent.kind === "methodCall" ? 1 : 0)] ?? rest;
      }
      case "table": {
        const table = soleMember(expectedTypeOf(module, parent));
        const item = table !== UNKNOWN && parent.items.find(({ value }) => value === node);
        return item ? declaredTypeAt(module, table, item.key) : UNKNOWN;
      }
      default:
        return UNKNOWN;
    }
  });
}

/** What may be assigned to a variable, a field or an element. */
export function declaredTypeOf(module: Module, target: Assignable): Type {
  if (target.kind === "global") return UNKNOWN;
  if (target.kind === "local") return resolveType(module.scope, target.variable.annotation);
  const name = memberName(target);
  return unionOf(
    truthyMembers(typeOf(module, target.object)).map((object) =>
      name === undefined && target.kind === "index"
        ? declaredTypeAt(module, object, target.key)
        : declaredField(module, object, name!),
    ),
  );
}

/** What may be stored under a key. Without one, it is for the next element of a list. */
export function declaredTypeAt(module: Module, table: Type, key: Expression | undefined): Type {
  const name = stringIn(key);
  if (name !== undefined) return declaredField(module, table, name);
  const indexer = declaredIndexerOf(module, table, !key || typeOf(module, key) === NUMBER);
  // To store nil is to remove.
  return indexer ? unionOf([indexer[1], NIL]) : UNKNOWN;
}

function declaredField(module: Module, table: Type, name: string): Type {
  const member = findMember(module, table, name);
  if (!member || member.owner.kind === "table") return UNKNOWN;
  return member.isElement ? unionOf([member.type, NIL]) : member.type;
}
