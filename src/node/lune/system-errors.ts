import { getSystemErrorMap } from "node:util";

/** In the words that Lune has, which tools may look for, followed by the path or else `subject`. */
export function describeFailure(error: unknown, subject?: unknown): unknown {
  const { errno = 0, path = subject, dest } = error as NodeJS.ErrnoException & { dest?: string };
  const [, reason] = getSystemErrorMap().get(errno) ?? [];
  if (!reason) return error;
  const subjects = [path, dest].flatMap((name) => (typeof name === "string" ? `'${name}'` : []));
  const message = `${reason[0]!.toUpperCase()}${reason.slice(1)} (os error ${-errno})`;
  return new Error(subjects.length > 0 ? `${message}: ${subjects.join(" to ")}` : message, {
    cause: error,
  });
}
