import { CaptureKind, Op } from "../../../abi/op";
import { MAX_CHILDREN } from "../../limits";
import { definitionOf } from "../analysis/facts";
import { survey } from "../analysis/survey";
import { failTooMuch } from "../bytecode/assembler";
import { fitsD, wordABC } from "../bytecode/words";
import { Kind } from "../kinds";
import { settings } from "../settings";
import { List, listOf, NONE } from "../support/list";
import { FunctionExpression, Variable } from "../syntax/tree";
import { builder, code, constants, frame } from "./builder";
import { exportTable } from "./exports";
import { emitValue } from "./expressions";

export function emitClosure(node: FunctionExpression, register: i32): void {
  if (node.parent != builder.proto) {
    node.parent = builder.proto;
    node.childIndex = builder.children.length;
    if (node.childIndex >= MAX_CHILDREN) failTooMuch("closure", node.start);
    builder.children.push(node.proto);
  }

  const top = frame.top;
  const upvalues = node.upvalues!;
  const captures = new List<i32>();
  for (let index = 0; index < upvalues.length; index++) {
    captures.push(prepareCapture(node, upvalues.at(index)));
  }
  const constant = isShareable(node) ? constants.closure(node.proto) : NONE;
  if (constant != NONE && fitsD(constant)) code.emitD(Op.CopyClosure, register, constant);
  else code.emitD(Op.NewClosure, register, node.childIndex);
  for (let index = 0; index < captures.length; index++) code.emitWord(captures.at(index));
  frame.top = top;
}

/** Returns the CAPTURE instruction. */
function prepareCapture(closure: FunctionExpression, variable: Variable): i32 {
  if (variable.register != NONE) {
    const kind = variable.isReassigned ? CaptureKind.Reference : CaptureKind.Value;
    return capture(kind, variable.register);
  }
  if (!variable.value) return capture(CaptureKind.Upvalue, frame.upvalueOf(variable));
  // Inlining or unrolling has made a constant of what the closure was compiled to capture.
  const temporary = frame.reserve(1, closure);
  emitValue(variable.value!, temporary);
  return capture(CaptureKind.Value, temporary);
}

function capture(kind: CaptureKind, source: i32): i32 {
  return wordABC(Op.Capture, kind, source, 0);
}

/**
 * Whether every evaluation may give the same closure: all that it captures is set once at the top
 * level, or is a function of which the same holds. Scripts can tell, by `==`, so the rule has to
 * be upstream's. `setfenv` on a shared closure would reach too far.
 */
function isShareable(closure: FunctionExpression): bool {
  if (settings.optimizationLevel == 0 || survey.usesSetfenv) return false;
  const pending = listOf(closure);
  const search = changetype<usize>(pending);
  while (pending.length > 0) {
    const upvalues = pending.pop().upvalues;
    if (!upvalues) return false;
    for (let index = 0; index < upvalues.length; index++) {
      const variable = upvalues.at(index);
      if (variable.isReassigned || variable == exportTable) return false;
      if (variable.functionDepth == 0 && !variable.isInLoop) continue;
      const definition = definitionOf(variable);
      if (!definition || definition.kind != Kind.Function) return false;
      const captured = definition as FunctionExpression;
      if (captured.search != search) pending.push(captured);
      captured.search = search;
    }
  }
  return true;
}
