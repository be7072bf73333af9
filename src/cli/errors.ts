import { getSystemErrorMap } from "node:util";

export enum ExitCode {
  Success = 0,
  /** A script failed, or an input or output did. */
  Failure = 1,
  Usage = 2,
  /** As a shell reports death by Ctrl-C. */
  Interrupted = 130,
}

/** Something that the user can put right. The message is complete as it stands. */
export class InputError extends Error {
  override readonly name = "InputError";
}

/** "no such file or directory", without the code, the call and the path that Node adds. */
export function describeSystemError(error: unknown): string {
  const { errno = 0, message } = error as NodeJS.ErrnoException;
  return getSystemErrorMap().get(errno)?.[1] ?? message;
}
