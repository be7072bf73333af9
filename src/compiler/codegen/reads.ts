import { Op, packImport } from "../../decoder/index.ts";
import type { Value } from "../analysis/value.ts";
import { fitsD, MAX_BYTE_OPERAND, MAX_IMPORT_NAME } from "../bytecode/words.ts";
import type { FieldAccess, IndexAccess, LocalReference } from "../syntax/tree.ts";
import type { Builder } from "./builder.ts";
import { livesInExportTable, loadExportTable } from "./exports.ts";
import { emitInto, emitOperand, Target } from "./expressions.ts";

export function emitVariable(builder: Builder, node: LocalReference, register: number): void {
  const { code, frame } = builder;
  const { variable } = node;
  if (livesInExportTable(builder, variable)) {
    const table = loadExportTable(builder, node, register);
    return builder.emitNamed(Op.GetField, register, table, variable.name);
  }
  const source = frame.registerOf(variable);
  if (source === undefined) code.emit(Op.GetUpvalue, register, frame.upvalueOf(variable));
  else if (source !== register || builder.settings.optimizationLevel === 0) {
    code.emit(Op.Move, register, source);
  }
}

export function emitGlobal(builder: Builder, name: string, register: number): void {
  if (builder.facts.isImportable(name) && emitImport(builder, [name], register)) return;
  builder.emitNamed(Op.GetGlobal, register, 0, name);
}

/** Emits GETIMPORT, unless the function has too many constants for it to name these. */
export function emitImport(builder: Builder, names: readonly string[], register: number): boolean {
  const { code, constants } = builder;
  const path = names.map((name) => constants.value(name));
  if (path.some((name) => name > MAX_IMPORT_NAME)) return false;
  const constant = constants.import(path);
  if (!fitsD(constant)) return false;
  code.emitD(Op.GetImport, register, constant);
  code.emitWord(packImport(path));
  return true;
}

export function emitField(
  builder: Builder,
  node: FieldAccess,
  register: number,
  target: Target,
): void {
  const path = importPathOf(node);
  if (path && builder.facts.isFixedGlobal(path[0]!) && emitImport(builder, path, register)) return;

  let object = register;
  if (target === Target.Scratch && builder.registerOf(node.object) === undefined) {
    emitInto(builder, node.object, register);
  } else {
    object = emitOperand(builder, node.object);
  }
  builder.at(node.name);
  builder.emitNamed(Op.GetField, register, object, node.name.text);
}

/** The names in `global.field` or `global.field.field`. */
function importPathOf({ object, name }: FieldAccess): string[] | undefined {
  if (object.kind === "global") return [object.name, name.text];
  if (object.kind !== "field" || object.object.kind !== "global") return undefined;
  return [object.object.name, object.name.text, name.text];
}

export function emitIndex(builder: Builder, node: IndexAccess, register: number): void {
  const { code } = builder;
  const key = builder.facts.valueOf(node.key);
  const element = elementOperand(key);
  if (typeof key === "string") builder.constants.value(key);
  const object = emitOperand(builder, node.object);
  if (element === undefined && typeof key !== "string") {
    return code.emit(Op.GetTable, register, object, emitOperand(builder, node.key));
  }
  builder.at(node.key);
  if (typeof key === "string") builder.emitNamed(Op.GetField, register, object, key);
  else code.emit(Op.GetElement, register, object, element);
}

/** The operand by which GETTABLEN and SETTABLEN name a key, if they can. */
export function elementOperand(key: Value | undefined): number | undefined {
  if (typeof key !== "number" || !Number.isInteger(key)) return undefined;
  return key >= 1 && key - 1 <= MAX_BYTE_OPERAND ? key - 1 : undefined;
}
