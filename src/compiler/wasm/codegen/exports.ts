// A module with `export` returns a frozen table. Exported variables live in that table rather
// than in registers; exported functions and records are ordinary locals, copied into it at the end.

import { Op } from "../../../abi/op";
import { survey } from "../analysis/survey";
import { countOperand } from "../bytecode/words";
import { Kind } from "../kinds";
import { newExportTable, patch } from "../patch";
import { List, NONE } from "../support/list";
import { textOf } from "../support/text";
import { Span } from "../syntax/span";
import { Block } from "../syntax/statement-tree";
import { Variable } from "../syntax/tree";
import { TypeAlias } from "../syntax/type-tree";
import { builder, code, constants, emitNamed, frame } from "./builder";
import { emitCallInstruction } from "./calls";
import { emitImport } from "./reads";
import { emitNewTable, MAX_TEMPLATE_FIELDS } from "./tables";

/** The hidden variable that holds the module's exports. */
export let exportTable!: Variable;

export function resetExports(): void {
  exportTable = patch ? patch!.result : newExportTable();
}

/** A module that exports only types returns a table too, an empty one. */
export function hasExports(topLevel: Block): bool {
  for (let index = 0; index < topLevel.statements.length; index++) {
    const node = topLevel.statements.at(index);
    if (node.kind == Kind.TypeAlias && (node as TypeAlias).isExported) return true;
  }
  return survey.exports.length > 0;
}

export function livesInExportTable(variable: Variable): bool {
  return variable.isExported && !variable.isExportedAtEnd;
}

/** Makes a template of the exported names and constants, if they fit in one. */
export function planExportTable(): void {
  const count = survey.exports.length;
  if (count == 0 || count >= MAX_TEMPLATE_FIELDS) return;
  const keys = new List<i32>();
  const values = new List<i32>();
  for (let index = 0; index < count; index++) {
    const variable = survey.exports.at(index);
    const value = variable.value;
    keys.push(constants.string(variable.name));
    // Upstream does without a template here, and that shows in the order of traversal.
    if (value && !variable.initializer) return;
    values.push(value ? constants.value(value) : NONE);
  }
  builder.exportTemplate = constants.template(keys, values);
}

/** Whether a declaration has to put the variable's value in the export table. */
export function needsExporting(variable: Variable): bool {
  return variable.isExported && (!variable.value || builder.exportTemplate == NONE);
}

/** For the top level, which makes the table when it first needs it. Returns its register. */
export function ensureExportTable(purpose: Span): i32 {
  if (exportTable.register != NONE) return exportTable.register;
  const register = frame.reserve(1, purpose);
  if (builder.exportTemplate == NONE) emitNewTable(register, 0, 0);
  else code.emitD(Op.CopyTable, register, builder.exportTemplate);
  frame.bind(exportTable, register);
  return register;
}

/** The register with the export table. A closure has to fetch it, into `spare` unless that is `NONE`. */
export function loadExportTable(purpose: Span, spare: i32): i32 {
  if (exportTable.register != NONE) return exportTable.register;
  const register = spare != NONE ? spare : frame.reserve(1, purpose);
  code.emit(Op.GetUpvalue, register, frame.upvalueOf(exportTable));
  return register;
}

export function emitExportReturn(main: Span): void {
  const table = ensureExportTable(main);
  for (let index = 0; index < survey.exports.length; index++) {
    const variable = survey.exports.at(index);
    if (variable.isExportedAtEnd) emitNamed(Op.SetField, variable.register, table, variable.name);
  }
  const callee = frame.reserve(2, main);
  const library = textOf("table");
  const freeze = textOf("freeze");
  if (!emitImport(callee, library, freeze, null)) {
    emitNamed(Op.GetGlobal, callee, 0, library);
    emitNamed(Op.GetField, callee, callee, freeze);
  }
  code.emit(Op.Move, callee + 1, table);
  emitCallInstruction(callee, 1, 1);
  frame.emitClose(0);
  code.emit(Op.Return, callee, countOperand(1));
}
