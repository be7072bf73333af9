import { writeFileSync } from "node:fs";
import { compile, disassemble, isBytecode } from "../index.ts";
import { scriptFile } from "../node/index.ts";
import type { Options } from "./arguments.ts";
import { describeSystemError, InputError } from "./errors.ts";
import { isSameFile, readInput, reading, STANDARD_STREAM } from "./input.ts";
import type { Output } from "./output.ts";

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
  try {
    if (target !== STANDARD_STREAM) {
      if (isSameFile(scriptFile(file).name, target)) throw new Error("that is the source file");
      return writeFileSync(target, bytecode);
    }
    if (process.stdout.isTTY)
      throw new Error("standard output is a terminal, and bytecode is not text");
  } catch (error) {
    throw new InputError(`Error writing ${target}: ${describeSystemError(error)}`);
  }
  output.write(bytecode);
}
