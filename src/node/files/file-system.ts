import { existsSync, readFileSync, realpathSync, statSync } from "node:fs";
import { attempt } from "../../jit/attempt.ts";
import { withForwardSlashes } from "./paths.ts";

/** What `require` needs of a file system. Paths are absolute, with `/` between their parts. */
export interface FileSystem {
  /** Follows links. Undefined for anything else, and for what is not there. */
  kindOf(path: string): "file" | "directory" | undefined;
  /** The path with no link in it. Undefined for what is not there. */
  realPathOf(path: string): string | undefined;
  /** Undefined if the file cannot be read. */
  read(path: string): Uint8Array | undefined;
}

/** A path that `require` cannot follow. The message is the cause, in upstream's words where it has any. */
export class ResolutionError extends Error {
  override readonly name = "ResolutionError";
}

/** A path may be forbidden, too long, or lead through a file; to `require` it is just not there. */
export const DISK: FileSystem = {
  kindOf(path) {
    // Most paths that are tried are not there, and this finds that out in a fraction of the time.
    const stats = existsSync(path) ? attempt(() => statSync(path)) : undefined;
    return stats?.isFile() ? "file" : stats?.isDirectory() ? "directory" : undefined;
  },
  realPathOf: (path) => attempt(() => withForwardSlashes(realpathSync.native(path))),
  read: (path) => attempt(() => readFileSync(path)),
};
