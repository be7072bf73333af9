import { CompileError } from "../../compiler/index.ts";
import { BytecodeError, EmbeddedCompileError } from "../../decoder/index.ts";

export type LuauErrorKind = "syntax" | "runtime" | "memory" | "timeout" | "bytecode";

export interface LuauErrorDetails {
  readonly file?: string;
  readonly line?: number;
  readonly column?: number;
  readonly traceback?: string;
  readonly value?: unknown;
  readonly cause?: unknown;
}

/** Why a script did not load, or did not run to its end. */
export class LuauError extends Error {
  override readonly name = "LuauError";
  readonly kind: LuauErrorKind;
  /** The name that the chunk was loaded under. */
  readonly file: string | undefined;
  readonly line: number | undefined;
  /** Known for a syntax error only. It counts bytes, from 1. */
  readonly column: number | undefined;
  /** A line for each Luau frame, innermost first. Empty if nothing was running. */
  readonly traceback: string;
  /** What the script passed to `error`, or else the message. */
  readonly value: unknown;

  constructor(kind: LuauErrorKind, message: string, details: LuauErrorDetails = {}) {
    super(message, "cause" in details ? { cause: details.cause } : undefined);
    this.kind = kind;
    this.file = details.file;
    this.line = details.line;
    this.column = details.column;
    this.traceback = details.traceback ?? "";
    this.value = "value" in details ? details.value : message;
  }
}

/** The `LuauError` for what compiling or decoding `file` threw. Anything else is left as it is. @internal */
export function asLoadError(error: unknown, file: string): unknown {
  if (error instanceof CompileError) {
    const { line, column, message } = error;
    return new LuauError("syntax", `${file}:${line}: ${message}`, { file, line, column });
  }
  if (error instanceof EmbeddedCompileError) {
    const line = Number(/^:(\d+):/.exec(error.message)?.[1]) || undefined;
    return new LuauError("syntax", file + error.message, { file, line });
  }
  if (error instanceof BytecodeError) {
    return new LuauError("bytecode", `${file}: ${error.message}`, { file });
  }
  return error;
}
