// A module with `export` returns a frozen table. Exported variables live in that table rather
// than in registers; exported functions and records are ordinary locals, copied into it at the end.

import { Op, type TemplateField } from "../../decoder/index.ts";
import { countOperand } from "../bytecode/words.ts";
import type { Block, Span, Variable } from "../syntax/tree.ts";
import type { Builder } from "./builder.ts";
import { emitImport } from "./reads.ts";
import { emitNewTable, MAX_TEMPLATE_FIELDS } from "./tables.ts";

export function newExportTable(): Variable {
  return {
    name: "__EXP",
    start: 0,
    end: 0,
    annotation: undefined,
    functionDepth: 0,
    isInLoop: false,
    isConst: true,
    isExported: false,
    initializer: undefined,
    isReassigned: false,
  };
}

/** A module that exports only types returns a table too, an empty one. */
export function hasExports({ unit }: Builder, topLevel: Block): boolean {
  return (
    unit.survey.exports.length > 0 ||
    topLevel.statements.some((node) => node.kind === "typeAlias" && node.isExported)
  );
}

export function livesInExportTable({ unit }: Builder, variable: Variable): boolean {
  return variable.isExported && !unit.survey.exportedLocals.has(variable);
}

/** Makes a template of the exported names and constants, if they fit in one. */
export function planExportTable(builder: Builder): void {
  const { constants, facts } = builder;
  const { exports } = builder.unit.survey;
  if (exports.length === 0 || exports.length >= MAX_TEMPLATE_FIELDS) return;
  const fields: TemplateField[] = [];
  for (const variable of exports) {
    const key = constants.value(variable.name);
    const value = facts.valueOfVariable(variable);
    // Upstream does without a template here, and that shows in the order of traversal.
    if (value !== undefined && !variable.initializer) return;
    fields.push({ key, value: value === undefined ? undefined : constants.value(value) });
  }
  builder.exportTemplate = constants.template(fields);
}

/** Whether a declaration has to put the variable's value in the export table. */
export function needsExporting(builder: Builder, variable: Variable): boolean {
  if (!variable.isExported) return false;
  const isConstant = builder.facts.valueOfVariable(variable) !== undefined;
  return !isConstant || builder.exportTemplate === undefined;
}

/** For the top level, which makes the table when it first needs it. Returns its register. */
export function ensureExportTable(builder: Builder, purpose: Span): number {
  const { frame, unit, exportTemplate } = builder;
  let register = frame.registerOf(unit.exportTable);
  if (register !== undefined) return register;
  register = frame.reserve(1, purpose);
  if (exportTemplate === undefined) emitNewTable(builder, register, 0, 0);
  else builder.code.emitD(Op.CopyTable, register, exportTemplate);
  frame.declare(unit.exportTable, register);
  return register;
}

/** The register with the export table. A closure has to fetch it, into `spare` if that is given. */
export function loadExportTable(builder: Builder, purpose: Span, spare?: number): number {
  const { frame, unit } = builder;
  let register = frame.registerOf(unit.exportTable);
  if (register !== undefined) return register;
  register = spare ?? frame.reserve(1, purpose);
  builder.code.emit(Op.GetUpvalue, register, frame.upvalueOf(unit.exportTable));
  return register;
}

export function emitExportReturn(builder: Builder, main: Span): void {
  const { code, frame } = builder;
  const table = ensureExportTable(builder, main);
  for (const variable of builder.unit.survey.exportedLocals) {
    builder.emitNamed(Op.SetField, frame.registerOf(variable)!, table, variable.name);
  }
  const freeze = frame.reserve(2, main);
  if (!emitImport(builder, ["table", "freeze"], freeze)) {
    builder.emitNamed(Op.GetGlobal, freeze, 0, "table");
    builder.emitNamed(Op.GetField, freeze, freeze, "freeze");
  }
  code.emit(Op.Move, freeze + 1, table);
  code.emit(Op.Call, freeze, countOperand(1), countOperand(1));
  frame.emitClose(0);
  code.emit(Op.Return, freeze, countOperand(1));
}
