/**
 * What went wrong. `"timeout"` is either limit of a call, `"bytecode"` a file that was refused, and `"save"` a
 * state that cannot be saved or a save that was refused.
 */
export type LuauErrorKind = "syntax" | "runtime" | "memory" | "timeout" | "bytecode" | "save";

export interface LuauErrorDetails {
  readonly file?: string;
  readonly line?: number;
  readonly column?: number;
  readonly excerpt?: string;
  readonly isIncomplete?: boolean;
  readonly traceback?: string;
  readonly value?: unknown;
  readonly cause?: unknown;
}

/**
 * Why a script did not load, or did not run to its end. Its `cause` is the host's exception, if one caused
 * it. When a host function or a resolver throws one, the script gets the message just as it is.
 */
export class LuauError extends Error {
  /** As for any error, the name of its class. */
  override readonly name = "LuauError";
  /** What went wrong. */
  readonly kind: LuauErrorKind;
  /** The name that the chunk was loaded under. */
  readonly file: string | undefined;
  /** From 1. */
  readonly line: number | undefined;
  /** Known for a syntax error only. It counts bytes, from 1. */
  readonly column: number | undefined;
  /** For a syntax error: the source line, and under it a line with a caret at the column. */
  readonly excerpt: string | undefined;
  /** For a syntax error: the source stops in the middle of something, so a REPL should ask for more. */
  readonly isIncomplete: boolean;
  /** A line for each Luau frame, innermost first. Empty if nothing was running. */
  readonly traceback: string;
  /** What the script passed to `error`, or else the message. */
  readonly value: unknown;

  /** `details` may have any of the other members, and `cause`. */
  constructor(kind: LuauErrorKind, message: string, details: LuauErrorDetails = {}) {
    super(message, "cause" in details ? { cause: details.cause } : undefined);
    this.kind = kind;
    this.file = details.file;
    this.line = details.line;
    this.column = details.column;
    this.excerpt = details.excerpt;
    this.isIncomplete = details.isIncomplete ?? false;
    this.traceback = details.traceback ?? "";
    this.value = "value" in details ? details.value : message;
  }
}
