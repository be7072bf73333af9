import type { Expression, FunctionExpression, Node, Variable } from "../syntax/tree.ts";
import { forEachChild } from "../syntax/walk.ts";

/** What has to be known of the whole program before any of it is compiled. */
export interface Survey {
  /** Each function after those inside it, so that the top level is last. */
  readonly functions: readonly FunctionExpression[];
  readonly assignedGlobals: ReadonlySet<string>;
  /** Variables whose table, if they hold one, is written to or handed to other code. */
  readonly exposed: ReadonlySet<Variable>;
  readonly exports: readonly Variable[];
  /** Those of the exports that are declared by `export function` or `export record`. */
  readonly exportedLocals: ReadonlySet<Variable>;
  readonly hasNativeFunction: boolean;
  readonly usesSetfenv: boolean;
  /** `getfenv` or `setfenv` is named somewhere, so any global may change unseen. */
  readonly usesEnvironments: boolean;
}

export function isNative({ attributes }: FunctionExpression): boolean {
  return attributes.some(({ name }) => name === "native");
}

export function surveyProgram(main: FunctionExpression): Survey {
  const functions: FunctionExpression[] = [];
  const assignedGlobals = new Set<string>();
  const exposed = new Set<Variable>();
  const exports: Variable[] = [];
  const exportedLocals = new Set<Variable>();
  let usesGetfenv = false;
  let usesSetfenv = false;

  /** Marks every variable whose value the expression may turn out to be. */
  function expose(node: Expression): void {
    if (node.kind === "local") {
      exposed.add(node.variable);
    } else if (node.kind === "conditional") {
      expose(node.whenTrue);
      expose(node.whenFalse);
    } else if (node.kind === "binary") {
      if (node.operator !== "and" && node.operator !== "or") return;
      expose(node.left);
      expose(node.right);
    } else if ("inner" in node) {
      expose(node.inner);
    }
  }

  function noteTarget(target: Expression): void {
    if (target.kind === "global") assignedGlobals.add(target.name);
    if (target.kind === "field" || target.kind === "index") expose(target.object);
    if (target.kind === "index") expose(target.key);
  }

  function noteDeclared(variable: Variable): void {
    if (!variable.isExported) return;
    exports.push(variable);
    exposed.add(variable);
  }

  function visit(node: Node): void {
    forEachChild(node, visit);
    switch (node.kind) {
      case "global":
        usesGetfenv ||= node.name === "getfenv";
        usesSetfenv ||= node.name === "setfenv";
        break;
      case "call":
        node.arguments.forEach(expose);
        break;
      case "methodCall":
        expose(node.object);
        node.arguments.forEach(expose);
        break;
      case "function":
        functions.push(node);
        break;
      case "table":
        for (const { key, value } of node.items) {
          if (key) expose(key);
          expose(value);
        }
        break;
      case "localDeclaration":
        node.variables.forEach(noteDeclared);
        node.values.forEach(expose);
        break;
      case "localFunction":
        noteDeclared(node.variable);
        if (node.variable.isExported) exportedLocals.add(node.variable);
        break;
      case "record":
        if (!node.isExported) break;
        exports.push(node.variable);
        exportedLocals.add(node.variable);
        break;
      case "assignment":
        node.targets.forEach(noteTarget);
        node.values.forEach(expose);
        break;
      case "compoundAssignment":
      case "functionDeclaration":
        noteTarget(node.target);
        break;
      case "genericFor":
      case "return":
        node.values.forEach(expose);
        break;
    }
  }

  visit(main);
  return {
    functions,
    assignedGlobals,
    exposed,
    exports,
    exportedLocals,
    hasNativeFunction: functions.some(isNative),
    usesSetfenv,
    usesEnvironments: usesGetfenv || usesSetfenv,
  };
}
