import { CaptureKind, Op } from "../../decoder/index.ts";
import { fitsD } from "../bytecode/words.ts";
import { MAX_CHILDREN } from "../limits.ts";
import type { FunctionExpression, Variable } from "../syntax/tree.ts";
import type { Builder } from "./builder.ts";
import { emitValue } from "./expressions.ts";

export function emitClosure(builder: Builder, node: FunctionExpression, register: number): void {
  const { code, frame, children } = builder;
  const { proto, upvalues } = builder.unit.compiled.get(node)!;
  const child = children.get(proto) ?? children.size;
  if (child >= MAX_CHILDREN) throw builder.tooMuch("closure", node.start);
  children.set(proto, child);

  const top = frame.top;
  const captures = upvalues.map((variable) => prepareCapture(builder, node, variable));
  const constant = isShareable(builder, node) ? builder.constants.closure(proto) : undefined;
  if (constant !== undefined && fitsD(constant)) code.emitD(Op.CopyClosure, register, constant);
  else code.emitD(Op.NewClosure, register, child);
  for (const [kind, index] of captures) code.emit(Op.Capture, kind, index);
  frame.top = top;
}

function prepareCapture(
  builder: Builder,
  closure: FunctionExpression,
  variable: Variable,
): [CaptureKind, number] {
  const { frame } = builder;
  const register = frame.registerOf(variable);
  if (register !== undefined) {
    return [variable.isReassigned ? CaptureKind.Reference : CaptureKind.Value, register];
  }
  // Inlining or unrolling has made a constant of what the closure was compiled to capture.
  const value = builder.facts.valueOfVariable(variable);
  if (value === undefined) return [CaptureKind.Upvalue, frame.upvalueOf(variable)];
  const temporary = frame.reserve(1, closure);
  emitValue(builder, value, temporary);
  return [CaptureKind.Value, temporary];
}

/**
 * Whether every evaluation may give the same closure: all that it captures is set once at the top
 * level, or is a function of which the same holds. Scripts can tell, by `==`, so the rule has to
 * be upstream's. `setfenv` on a shared closure would reach too far.
 */
function isShareable({ settings, unit, facts }: Builder, closure: FunctionExpression): boolean {
  if (settings.optimizationLevel === 0 || unit.survey.usesSetfenv) return false;
  // A set's iterator also visits what is added on the way.
  const functions = new Set([closure]);
  for (const node of functions) {
    const upvalues = unit.compiled.get(node)?.upvalues;
    if (!upvalues) return false;
    for (const variable of upvalues) {
      if (variable.isReassigned || variable === unit.exportTable) return false;
      if (variable.functionDepth === 0 && !variable.isInLoop) continue;
      const definition = facts.definitionOf(variable);
      if (definition?.kind !== "function") return false;
      functions.add(definition);
    }
  }
  return true;
}
