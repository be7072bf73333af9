import { MAX_BYTECODE_BYTES } from "./format.ts";

/** The bytes are not bytecode that this runtime can run. */
export class BytecodeError extends Error {
  override readonly name = "BytecodeError";
  /** Where in the file the fault lies. */
  readonly offset: number;

  constructor(cause: string, offset: number) {
    super(`${cause} (at byte ${offset})`);
    this.offset = offset;
  }
}

/**
 * The file records a failed compilation. The message is the compiler's own, such as
 * ":1: Incomplete statement", and is meant to follow the chunk's name.
 */
export class EmbeddedCompileError extends Error {
  override readonly name = "EmbeddedCompileError";
}

/** For reading, and for writing too, since a file that was written must open. */
export function checkFileSize(file: Uint8Array): Uint8Array {
  if (file.length <= MAX_BYTECODE_BYTES) return file;
  const cause = `bytecode of ${file.length} bytes is over the limit of ${MAX_BYTECODE_BYTES}`;
  throw new BytecodeError(cause, MAX_BYTECODE_BYTES);
}
