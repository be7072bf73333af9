// Only the declaration has an instruction. Building a record is a call, and its fields and methods
// are reached as a table's are, so a module that merely uses records is standard bytecode.

import { MAX_RECORD_FIELDS, Op, RECORD_NAME_PREFIX } from "../../decoder/index.ts";
import type { RecordDeclaration } from "../syntax/tree.ts";
import type { Builder } from "./builder.ts";

export function emitRecord(builder: Builder, node: RecordDeclaration): void {
  const { code, constants, frame } = builder;
  const { name, fields } = node;
  const excess = fields[MAX_RECORD_FIELDS];
  if (excess) {
    const message = `Record '${name.text}' has more than ${MAX_RECORD_FIELDS} fields`;
    throw builder.unit.source.error("compile", excess.start, message);
  }
  const register = frame.reserve(1, node);
  code.emit(Op.NewRecordShape, register);
  code.emitWord(
    constants.record(
      RECORD_NAME_PREFIX + name.text,
      node.form === "positional",
      fields.map((field) => field.name.text),
    ),
  );
  frame.declare(node.variable, register);
}
