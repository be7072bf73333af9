// Declarations leave their registers reserved, for the enclosing block to free.

import { Op } from "../../decoder/index.ts";
import {
  type LocalDeclaration,
  type LocalFunction,
  unwrap,
  type Variable,
} from "../syntax/tree.ts";
import type { Builder } from "./builder.ts";
import { emitClosure } from "./closures.ts";
import { ensureExportTable, needsExporting } from "./exports.ts";
import { emitAdjusted } from "./lists.ts";

export function emitLocalDeclaration(builder: Builder, node: LocalDeclaration): void {
  const { frame } = builder;
  const { variables, values } = node;
  if (isFoldedAway(builder, node)) return;
  const borrowed = borrowableRegister(builder, node);
  if (borrowed !== undefined) {
    frame.declare(variables[0]!, borrowed);
    return;
  }

  const first = frame.reserve(variables.length, node);
  emitAdjusted(builder, values, { first, count: variables.length, areOnTop: true });
  variables.forEach((variable, index) => {
    if (!needsExporting(builder, variable)) frame.declare(variable, first + index);
    else
      builder.emitNamed(
        Op.SetField,
        first + index,
        ensureExportTable(builder, node),
        variable.name,
      );
  });
}

/** Constants need no registers, unless a debugger is to show them. */
function isFoldedAway(builder: Builder, { variables, values }: LocalDeclaration): boolean {
  if (builder.settings.debugLevel >= 2 || values.length > variables.length) return false;
  return variables.every(
    (variable) =>
      builder.facts.valueOfVariable(variable) !== undefined && !needsExporting(builder, variable),
  );
}

/** In `local a = b`, where neither ever changes, `a` is another name for the register of `b`. */
function borrowableRegister(
  builder: Builder,
  { variables, values }: LocalDeclaration,
): number | undefined {
  if (builder.settings.optimizationLevel === 0) return undefined;
  if (variables.length !== 1 || values.length !== 1) return undefined;
  const value = unwrap(values[0]!);
  const canBorrow = value.kind === "local" && isPlain(value.variable) && isPlain(variables[0]!);
  return canBorrow ? builder.registerOf(value) : undefined;
}

function isPlain({ isReassigned, isExported }: Variable): boolean {
  return !isReassigned && !isExported;
}

export function emitLocalFunction(builder: Builder, node: LocalFunction): void {
  const register = builder.frame.reserve(1, node);
  // The function may capture its own variable, which has a value only afterwards.
  const lifetime = builder.frame.declare(node.variable, register);
  emitClosure(builder, node.value, register);
  lifetime.startPc = builder.code.pc;
}
