// The names of a chunk's variables, for a reload or a debugger. A save has them written out, since a later release
// may not compile the source to the same code.

import type { FunctionNames } from "../../compiler/index.ts";
import type { Proto } from "../../decoder/index.ts";
import { DataWriter, readData } from "./class-data.ts";
import type { SaveReader, SaveWriter } from "./format.ts";

type Variable = Pick<FunctionNames["upvalues"][number], "name" | "declaration">;
type Scope = Pick<FunctionNames["locals"][number], "startPc" | "endPc">;

const STATEMENT_FIELDS = ["startPc", "endPc", "start", "line", "level"] as const;
const INLINED_CALL_FIELDS = ["startPc", "endPc", "start", "end", "line", "proto"] as const;

export function writeNames(
  output: SaveWriter,
  { start, locals, upvalues, constants, statements, inlinedCalls }: FunctionNames,
): void {
  const writeVariable = ({ name, declaration }: Variable): void => {
    output.text(name);
    output.varint(declaration);
  };
  const writeScoped = (variable: Variable & Scope): void => {
    writeVariable(variable);
    output.varint(variable.startPc);
    output.varint(variable.endPc);
  };
  const data = new DataWriter(output, () => undefined);
  output.varint(start);
  output.list(locals, (local) => (writeScoped(local), output.byte(local.register)));
  output.list(
    upvalues,
    (upvalue) => (writeVariable(upvalue), output.boolean(upvalue.isReassigned)),
  );
  output.list(constants, (constant) => {
    writeScoped(constant);
    data.write(constant.value, { parent: undefined, key: constant.name });
  });
  output.list(statements, (statement) =>
    STATEMENT_FIELDS.forEach((field) => output.varint(statement[field])),
  );
  output.list(inlinedCalls, (call) =>
    INLINED_CALL_FIELDS.forEach((field) => output.varint(call[field])),
  );
}

export function readNames(
  input: SaveReader,
  { registerCount, upvalueCount }: Proto,
): FunctionNames {
  const what = "the names of a function's variables";
  const readVariable = (): Variable => ({
    name: input.text(what),
    declaration: input.varint(what),
  });
  const readScoped = (): Variable & Scope => ({
    ...readVariable(),
    startPc: input.varint(what),
    endPc: input.varint(what),
  });
  const readNumbers = <Field extends string>(fields: readonly Field[]): Record<Field, number> =>
    Object.fromEntries(fields.map((field) => [field, input.varint(what)])) as Record<Field, number>;
  const refuse = (): never => input.fail(`${what} do not fit it`);
  const names = {
    start: input.varint(what),
    locals: input.list(what, () => ({ ...readScoped(), register: input.byte(what) })),
    upvalues: input.list(what, () => ({ ...readVariable(), isReassigned: input.boolean(what) })),
    constants: input.list(what, () => ({
      ...readScoped(),
      value: readData(input, refuse) as FunctionNames["constants"][number]["value"],
    })),
    statements: input.list(what, () => readNumbers(STATEMENT_FIELDS)),
    inlinedCalls: input.list(what, () => readNumbers(INLINED_CALL_FIELDS)),
  };
  const fits =
    names.upvalues.length === upvalueCount &&
    names.locals.every(({ register }) => register < registerCount);
  return fits ? names : refuse();
}
