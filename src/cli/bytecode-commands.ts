import { writeFileSync } from "node:fs";
import { isatty } from "node:tty";
import { disassemble, encode, looksLikeBytecode } from "../decoder/index.ts";
import { STDOUT } from "../node/descriptors.ts";
import { joinBytes } from "../vm/bytes.ts";
import type { Options } from "./arguments.ts";
import { describeSystemError, InputError } from "./errors.ts";
import { chunkOf, isSameFile, locateFile, readInput, STANDARD_STREAM } from "./input.ts";
import type { Output } from "./output.ts";

export function disasmCommand(file: string, options: Options, output: Output): void {
  output.write(joinBytes(disassemble(chunkOf(readInput(file), options))));
}

export function compileCommand(
  file: string,
  target: string,
  options: Options,
  output: Output,
): void {
  const input = readInput(file);
  if (looksLikeBytecode(input.bytes)) {
    throw new InputError(`${input.label.slice(1)}: the file is bytecode already`);
  }
  const chunk = chunkOf(input, options);
  let bytecode: Uint8Array;
  try {
    bytecode = encode(chunk);
    if (target !== STANDARD_STREAM) {
      if (isSameFile(locateFile(file), target)) throw new Error("that is the source file");
      return writeFileSync(target, bytecode);
    }
    if (isatty(STDOUT)) throw new Error("standard output is a terminal, and bytecode is not text");
  } catch (error) {
    throw new InputError(`Error writing ${target}: ${describeSystemError(error)}`);
  }
  output.write(bytecode);
}
