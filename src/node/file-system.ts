import { readFileSync, statSync } from "node:fs";
import type { FileSystem } from "../vm/require/file-system.ts";

export const nodeFileSystem: FileSystem = {
  workingDirectory: () => process.cwd(),

  kindOf(path) {
    const stats = attempt(() => statSync(path, { throwIfNoEntry: false }));
    return stats?.isFile() ? "file" : stats?.isDirectory() ? "directory" : undefined;
  },

  read: (path) => attempt(() => readFileSync(path)),
};

/** A path may be forbidden, too long, or lead through a file; to `require` it is just not there. */
function attempt<Result>(action: () => Result): Result | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}
