// Declarations leave their registers reserved, for the enclosing block to free.

import { Op } from "../../../abi/op";
import { notes } from "../notes";
import { settings } from "../settings";
import { NONE } from "../support/list";
import { LocalDeclaration, LocalFunction } from "../syntax/statement-tree";
import { unwrap, Variable, variableIn } from "../syntax/tree";
import { code, emitNamed, frame, Results } from "./builder";
import { emitClosure } from "./closures";
import { ensureExportTable, needsExporting } from "./exports";
import { emitAdjusted } from "./lists";

export function emitLocalDeclaration(node: LocalDeclaration): void {
  const variables = node.variables;
  if (isFoldedAway(node)) {
    if (notes) frame.noteFolded(variables);
    return;
  }
  const borrowed = borrowableRegister(node);
  if (borrowed != NONE) return frame.bindAll(variables, borrowed);

  const first = frame.reserve(variables.length, node);
  emitAdjusted(node.values, new Results(first, variables.length, true));
  for (let index = 0; index < variables.length; index++) {
    const variable = variables.at(index);
    if (!needsExporting(variable)) frame.bind(variable, first + index);
    else emitNamed(Op.SetField, first + index, ensureExportTable(node), variable.name);
  }
}

/** Constants need no registers, unless a debugger is to show them. */
function isFoldedAway(node: LocalDeclaration): bool {
  const variables = node.variables;
  if (settings.debugLevel >= 2 || node.values.length > variables.length) return false;
  for (let index = 0; index < variables.length; index++) {
    if (!variables.at(index).value || needsExporting(variables.at(index))) return false;
  }
  return true;
}

/** In `local a = b`, where neither ever changes, `a` is another name for the register of `b`. */
function borrowableRegister(node: LocalDeclaration): i32 {
  if (settings.optimizationLevel == 0) return NONE;
  if (node.variables.length != 1 || node.values.length != 1) return NONE;
  const lender = variableIn(unwrap(node.values.last));
  return lender && isPlain(lender) && isPlain(node.variables.last) ? lender.register : NONE;
}

function isPlain(variable: Variable): bool {
  return !variable.isReassigned && !variable.isExported;
}

export function emitLocalFunction(node: LocalFunction): void {
  const register = frame.reserve(1, node);
  // The function may capture its own variable, which has a value only afterwards.
  const lifetime = frame.bind(node.variable, register);
  emitClosure(node.value, register);
  lifetime.startPc = code.pc;
}
