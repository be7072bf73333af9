import { compile, disassemble, isBytecode } from "../index.ts";
import type { Options } from "./options.ts";
import { InputError } from "./errors.ts";
import { readInput, reading } from "./input.ts";
import type { Output } from "./output.ts";
import { prepareTarget } from "./writing.ts";

export function disasmCommand(file: string, options: Options, output: Output): void {
  const { name, source } = readInput(file);
  output.print(reading(() => disassemble(source, { ...options, name })));
}

export function compileCommand(
  file: string,
  target: string,
  options: Options,
  output: Output,
): void {
  const { name, source } = readInput(file);
  if (isBytecode(source)) throw new InputError(`${name}: the file is bytecode already`);
  const bytecode = reading(() => compile(source, { ...options, name }));
  prepareTarget(file, target, output)(bytecode);
}
