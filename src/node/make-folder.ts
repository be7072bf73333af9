import { existsSync, mkdirSync } from "node:fs";
import { dirname } from "node:path";

/**
 * Makes those above it too. Node's `recursive` never returns where a folder that exists cannot have another,
 * as in `/proc`.
 */
export function makeFolder(path: string, mode?: number): void {
  if (existsSync(`${path}/`)) return;
  if (dirname(path) !== path && !existsSync(dirname(path))) makeFolder(dirname(path), mode);
  try {
    mkdirSync(path, mode);
  } catch (error) {
    // Another process may have been quicker.
    if (!existsSync(`${path}/`)) throw error;
  }
}
