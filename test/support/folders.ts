import {
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  realpathSync,
  statSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, posix } from "node:path";
import { onTestFinished } from "vitest";

/** A folder that holds `files`, given as `{ path: contents }`, until the running test ends. */
export function temporaryFolder(files = {}) {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), "luau-jit-")));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  for (const [path, contents] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), contents);
  }
  return folder;
}

/** The files in a folder and below it, as `{ path: contents }`. */
export function readFolder(folder) {
  return Object.fromEntries(
    readdirSync(folder, { recursive: true })
      .filter((path) => statSync(join(folder, path)).isFile())
      .map((path) => [path.replaceAll("\\", "/"), readFileSync(join(folder, path))]),
  );
}

export const HOME = "/home/project";

/** A `FileSystem` that holds `files`. Their paths are absolute, or relative to `HOME`. */
export function memoryFileSystem(files) {
  const entries = Object.entries(files).map(([path, text]) => [posix.resolve(HOME, path), text]);
  const contents = new Map(entries);
  const isFolder = (path) => entries.some(([file]) => file.startsWith(path.replace(/\/?$/, "/")));
  return {
    realPathOf: (path) => path,
    kindOf: (path) => (contents.has(path) ? "file" : isFolder(path) ? "directory" : undefined),
    read: (path) => Buffer.from(contents.get(path)),
  };
}
