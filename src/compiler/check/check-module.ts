// Goes through a module's code, and gives each node to the checks that are for it.

import type {
  Assignable,
  Call,
  Expression,
  FunctionExpression,
  MethodCall,
  Node,
  Return,
  Variable,
} from "./syntax/tree.ts";
import { resolvePack, resolveType } from "./annotations.ts";
import { argumentsOf, calleeOf } from "./calls.ts";
import { checkCount } from "./check-counts.ts";
import { checkExternMember, checkExternWrite } from "./check-externs.ts";
import { accessCalledBy, checkDotCall, keyOf } from "./check-methods.ts";
import { checkAccess, checkMethodExists, recordsIn } from "./check-records.ts";
import { fieldSlot, type Slot, ValueChecker } from "./check-values.ts";
import { declaredTypeOf } from "./context.ts";
import { quote } from "./describe.ts";
import { typeOf, typeOfOperation, typesOf } from "./expressions.ts";
import { isRequired } from "./fit.ts";
import { findMember } from "./members.ts";
import type { Module } from "./project.ts";
import { noteExposures } from "./shapes.ts";
import { isDeclaredWithColon, parametersOf } from "./signatures.ts";
import { memberName } from "./survey.ts";
import { membersOf, NIL, type Signature, soleMember, type Type } from "./types.ts";
import { typeOfVariable } from "./variables.ts";

/** For every module, before any is checked. */
export function prepareModule(module: Module): void {
  // Taken in order, a long chain of variables is never a deep question.
  for (const node of module.survey.nodes) {
    if (node.kind !== "localDeclaration") continue;
    for (const variable of node.variables) typeOfVariable(module, variable);
  }
  noteExposures(module);
}

export function checkModule(module: Module): void {
  const checker = new Checker(module);
  for (const node of module.survey.nodes) checker.visit(node);
}

class Checker {
  readonly #module: Module;
  readonly #values: ValueChecker;
  readonly #callees = new Set<Expression>();

  constructor(module: Module) {
    this.#module = module;
    this.#values = new ValueChecker(module);
  }

  visit(node: Node): void {
    const module = this.#module;
    switch (node.kind) {
      case "field":
      case "index": {
        const name = memberName(node);
        if (name !== undefined) checkExternMember(module, node.object, name, keyOf(node));
        return checkAccess(module, node, this.#callees.has(node));
      }
      case "call":
        this.#callees.add(accessCalledBy(node) ?? node.callee);
        if (!checkDotCall(module, node)) this.#checkCall(node);
        return;
      case "methodCall":
        checkMethodExists(module, node);
        checkExternMember(module, node.object, node.name.text, node.name);
        return this.#checkCall(node);
      case "localDeclaration":
        return this.#values.checkList(node.values, (at) => this.#variableSlot(node.variables[at]));
      case "assignment":
        for (const target of node.targets) checkExternWrite(module, target);
        return this.#values.checkList(node.values, (at) => this.#targetSlot(node.targets[at]));
      case "compoundAssignment": {
        checkExternWrite(module, node.target);
        const slot = this.#targetSlot(node.target);
        const type = typeOfOperation(module, node.operator, node.target, node.value);
        return slot && this.#values.checkType(node.value, type, slot);
      }
      case "return":
        return this.#checkReturn(node);
    }
  }

  #variableSlot(variable: Variable | undefined): Slot | undefined {
    if (!variable) return undefined;
    const type = resolveType(this.#module.scope, variable.annotation);
    return { type, name: quote(variable.name), isStrict: false };
  }

  #targetSlot(target: Assignable | undefined): Slot | undefined {
    if (!target || target.kind === "global") return undefined;
    if (target.kind === "local") return this.#variableSlot(target.variable);
    const type = declaredTypeOf(this.#module, target);
    const name = memberName(target);
    if (name === undefined) return { type, name: "the element", isStrict: false };
    const object = typeOf(this.#module, target.object);
    const [record] = recordsIn(object);
    if (record) return fieldSlot(record, name, type);
    const owner = findMember(this.#module, soleMember(object), name)?.owner;
    return {
      type,
      name: `field ${quote(name)}`,
      isStrict: this.#module.project.declarations.has(owner),
    };
  }

  #checkReturn(node: Return): void {
    const module = this.#module;
    const enclosing = module.survey.enclosing.get(node)!;
    if (!enclosing.returnType) return;
    const { types, rest } = resolvePack(module.scope, enclosing.returnType);
    const isStrict = isInShape(module, enclosing);
    const slotAt = (index: number): Slot | undefined => {
      const type = types[index] ?? rest;
      const name = types.length === 1 && !rest ? "the result" : `result ${index + 1}`;
      return type && { type, name, isStrict };
    };
    this.#values.checkList(node.values, slotAt);
    const given = typesOf(module, node.values);
    const next = given.types.length;
    if (!given.rest && types[next]) this.#values.checkType(node, NIL, slotAt(next)!);
  }

  #checkCall(call: Call | MethodCall): void {
    const callee = calleeOf(this.#module, call);
    if (callee.kind === "function") return this.#checkArguments(call, callee);
    if (call.kind === "call" && callee.kind === "table" && callee.origin.kind === "record") {
      this.#values.checkConstruction(call, callee, callee.origin);
    }
  }

  #checkArguments(call: Call | MethodCall, callee: Signature): void {
    const module = this.#module;
    const { syntax, scope } = callee;
    const isStrict =
      syntax.kind === "function"
        ? isInShape(scope.module, syntax)
        : module.project.declarations.has(callee);
    const parameters = parametersOf(callee);
    const nodes = argumentsOf(call);
    const unwritten = nodes.length - call.arguments.length;
    const name = nameOfCallee(call);

    const given = typesOf(module, nodes);
    const lacksRecord = !given.rest && parameters.types.slice(given.types.length).some(needsRecord);
    const at = call.kind === "call" ? call : call.name;
    if (isStrict || lacksRecord) {
      if (!checkCount(module, at, nodes, parameters, name, unwritten)) return;
    }
    this.#values.checkList(nodes, (index) => {
      const type =
        (index === 0 && recordSelf(callee)) || (parameters.types[index] ?? parameters.rest);
      const role = index < unwritten ? "self" : `argument ${index + 1 - unwritten}`;
      return type && { type, name: `${role} of ${name}`, isStrict };
    });
  }
}

/** The record that a method needs as `self`. One that touches no field may be called on the shape. */
function recordSelf(method: Signature): Type | undefined {
  const { syntax, scope } = method;
  const self = syntax.kind === "function" && isDeclaredWithColon(method) && syntax.parameters[0];
  if (!self || !scope.module.survey.indexed.has(self)) return undefined;
  const type = typeOfVariable(scope.module, self);
  return type.kind === "record" ? type : undefined;
}

function needsRecord(type: Type): boolean {
  return isRequired(type) && membersOf(type).some(({ kind }) => kind === "record");
}

/** Whether it is declared as a method or a static function of a record. */
function isInShape(module: Module, node: FunctionExpression): boolean {
  const parent = module.survey.parents.get(node);
  if (parent?.kind !== "functionDeclaration" || parent.target.kind !== "field") return false;
  const owner = typeOf(module, parent.target.object);
  return owner.kind === "table" && owner.origin.kind === "record";
}

function nameOfCallee(call: Call | MethodCall): string {
  if (call.kind === "methodCall") return quote(call.name.text);
  const { callee } = call;
  if (callee.kind === "local") return quote(callee.variable.name);
  const name = callee.kind === "global" ? callee.name : memberName(callee);
  return name === undefined ? "the function" : quote(name);
}
