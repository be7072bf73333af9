// Only the declaration has an instruction. Building a record is a call, and its fields and methods
// are reached as a table's are, so a module that merely uses records is standard bytecode.

import { MAX_RECORD_FIELDS, RECORD_NAME_PREFIX } from "../../../abi/bytecode";
import { Op } from "../../../abi/op";
import { compileError } from "../source";
import { List } from "../support/list";
import { draft, Text } from "../support/text";
import { RecordDeclaration } from "../syntax/type-tree";
import { code, constants, frame } from "./builder";

export function emitRecord(node: RecordDeclaration): void {
  const name = node.name.text;
  const fields = node.fields;
  if (fields.length > MAX_RECORD_FIELDS) {
    const message = `Record '${name.toString()}' has more than ${MAX_RECORD_FIELDS} fields`;
    compileError(message, fields.at(MAX_RECORD_FIELDS).start);
  }
  const fieldNames = new List<Text>();
  for (let index = 0; index < fields.length; index++) fieldNames.push(fields.at(index).name.text);
  draft.begin();
  draft.byte(RECORD_NAME_PREFIX.charCodeAt(0));
  draft.append(name);
  const typeName = draft.finish();

  const register = frame.reserve(1, node);
  code.emit(Op.NewRecordShape, register);
  code.emitWord(constants.record(typeName, node.isPositional, fieldNames));
  frame.bind(node.variable, register);
}
