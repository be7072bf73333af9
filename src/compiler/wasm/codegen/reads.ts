import { IMPORT_LENGTH_SHIFT, IMPORT_NAME_BITS, Op } from "../../../abi/op";
import { fixedGlobalIn, isImportable } from "../analysis/facts";
import { fitsD, MAX_BYTE_OPERAND } from "../bytecode/words";
import { Kind, ValueType } from "../kinds";
import { settings } from "../settings";
import { NONE } from "../support/list";
import { Text } from "../support/text";
import { hasType, numberIn, Value } from "../support/value";
import { FieldAccess, IndexAccess, LocalReference } from "../syntax/tree";
import { code, constants, emitNamed, frame, registerOf } from "./builder";
import { livesInExportTable, loadExportTable } from "./exports";
import { emitInto, emitOperand, Target } from "./expressions";

export function emitVariable(node: LocalReference, register: i32): void {
  const variable = node.variable;
  if (livesInExportTable(variable)) {
    emitNamed(Op.GetField, register, loadExportTable(node, register), variable.name);
  } else if (variable.register == NONE) {
    code.emit(Op.GetUpvalue, register, frame.upvalueOf(variable));
  } else if (variable.register != register || settings.optimizationLevel == 0) {
    code.emit(Op.Move, register, variable.register);
  }
}

export function emitGlobal(name: Text, register: i32): void {
  if (isImportable(name) && emitImport(register, name, null, null)) return;
  emitNamed(Op.GetGlobal, register, 0, name);
}

/** Emits GETIMPORT, unless the function has too many constants for it to name these. */
export function emitImport(
  register: i32,
  global: Text,
  field: Text | null,
  subfield: Text | null,
): bool {
  const first = constants.string(global);
  const second = field ? constants.string(field) : 0;
  const third = subfield ? constants.string(subfield) : 0;
  if ((first | second | third) >> IMPORT_NAME_BITS != 0) return false;
  const length = subfield ? 3 : field ? 2 : 1;
  const names = (((first << IMPORT_NAME_BITS) | second) << IMPORT_NAME_BITS) | third;
  const path = (length << IMPORT_LENGTH_SHIFT) | names;
  const constant = constants.importPath(path);
  if (!fitsD(constant)) return false;
  code.emitD(Op.GetImport, register, constant);
  code.emitWord(path);
  return true;
}

export function emitField(node: FieldAccess, register: i32, target: Target): void {
  if (emitImportedField(node, register)) return;
  let object = register;
  if (target == Target.Scratch && registerOf(node.object) == NONE) emitInto(node.object, register);
  else object = emitOperand(node.object);
  code.at(node.name);
  emitNamed(Op.GetField, register, object, node.name.text);
}

/** For `global.field` and `global.field.field`; otherwise returns false. */
function emitImportedField(node: FieldAccess, register: i32): bool {
  const first = node.object.kind == Kind.Field ? (node.object as FieldAccess) : node;
  const global = fixedGlobalIn(first.object);
  if (!global) return false;
  return emitImport(register, global, first.name.text, first == node ? null : node.name.text);
}

export function emitIndex(node: IndexAccess, register: i32): void {
  const key = node.key.value;
  const name = hasType(key, ValueType.String) ? (key as Text) : null;
  const element = elementOperand(key);
  if (name) constants.string(name);
  const object = emitOperand(node.object);
  if (element == NONE && !name)
    return code.emit(Op.GetTable, register, object, emitOperand(node.key));
  code.at(node.key);
  if (name) emitNamed(Op.GetField, register, object, name);
  else code.emit(Op.GetElement, register, object, element);
}

/** The operand by which GETTABLEN and SETTABLEN name a key, if they can; or `NONE`. */
export function elementOperand(key: Value | null): i32 {
  const number = numberIn(key);
  const fits = trunc(number) == number && number >= 1 && number - 1 <= MAX_BYTE_OPERAND;
  return fits ? i32(number) - 1 : NONE;
}
