// `@lune/fs`. Its functions block, so they work wherever a script can call anything. `ON_BYTES` in
// `modules/lune.ts` says which of them deal in bytes.

import * as fs from "node:fs";
import { join, sep } from "node:path";
import { bytesToString, type LuauFunction } from "../../../index.ts";
import { makeFolder } from "../../make-folder.ts";
import { functionsOf, type Argument } from "../arguments.ts";
import type { Context } from "../context.ts";

const ANY_WRITE_PERMISSION = 0o222;

export function open(context: Context): object {
  let dateTimeOf: LuauFunction | undefined;
  const timeOf = (milliseconds: number): unknown => {
    dateTimeOf ??= context.libraries.get("require")("@lune/datetime").get("fromUnixTimestamp");
    // Zero is what a file system gives that does not keep this time.
    return milliseconds > 0 ? dateTimeOf!(milliseconds / 1000) : undefined;
  };

  return functionsOf(context, {
    readFile: (path) => fs.readFileSync(path.text()),
    readDir: (path) => fs.readdirSync(path.text(), "buffer").map(bytesToString),
    writeFile: (path, contents) => fs.writeFileSync(path.text(), contents.bytes()),
    writeDir: (path) => makeFolder(path.text()),
    removeFile: (path) => fs.unlinkSync(path.text()),
    removeDir: (path) => removeFolder(path.text()),
    isFile: (path) => statsOf(path.text())?.isFile() ?? false,
    isDir: (path) => statsOf(path.text())?.isDirectory() ?? false,
    move: (from, to, options) => move(from.text(), to.text(), mayOverwrite(options)),
    copy: (from, to, options) => copy(from.text(), to.text(), mayOverwrite(options)),
    metadata(path) {
      const stats = statsOf(path.text());
      if (!stats) return context.frozen({ exists: false });
      return context.frozen({
        kind: stats.isDirectory() ? "dir" : "file",
        exists: true,
        createdAt: timeOf(stats.birthtimeMs),
        modifiedAt: timeOf(stats.mtimeMs),
        accessedAt: timeOf(stats.atimeMs),
        permissions: context.frozen({ readOnly: (stats.mode & ANY_WRITE_PERMISSION) === 0 }),
      });
    },
  });
}

function statsOf(path: string): fs.Stats | undefined {
  try {
    return fs.statSync(path, { throwIfNoEntry: false });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "ENOTDIR") throw error;
    return undefined;
  }
}

function mayOverwrite(options: Argument): boolean {
  const { value } = typeof options.value === "boolean" ? options : options.field("overwrite");
  return value !== undefined && value !== false;
}

function removeFolder(path: string): void {
  // This fails for a file, which `rmSync` would take too.
  fs.opendirSync(path).closeSync();
  fs.rmSync(path, { recursive: true });
}

/** Gives those of the source. */
function checkEnds(source: string, target: string, overwrites: boolean): fs.Stats {
  const [stats, existing] = [statsOf(source), statsOf(target)];
  if (!stats) throw new Error(`No file or directory exists at the path '${source}'`);
  if (!existing || overwrites) return stats;
  const kind = existing.isDirectory() ? "directory" : "file";
  throw new Error(`A ${kind} already exists at the path '${target}'`);
}

function move(source: string, target: string, overwrites: boolean): void {
  checkEnds(source, target, overwrites);
  fs.renameSync(source, target);
}

/** A folder replaces its target whole. Links are followed. */
function copy(source: string, target: string, overwrites: boolean): void {
  if (!checkEnds(source, target, overwrites).isDirectory()) return fs.copyFileSync(source, target);
  // First, since the target may lie inside the source.
  const contents = contentsOf(source, "");
  if (statsOf(target)) {
    const [from, to] = [source, target].map((path) => join(fs.realpathSync(path), sep));
    if (from!.startsWith(to!) || to!.startsWith(from!)) {
      throw new Error(`Cannot replace '${target}' with '${source}', since one holds the other`);
    }
    fs.rmSync(target, { recursive: true });
  }
  for (const { path, isFolder } of contents) {
    if (isFolder) makeFolder(join(target, path));
    else fs.copyFileSync(join(source, path), join(target, path));
  }
}

/** Each folder comes before what it holds. */
function contentsOf(root: string, path: string): { path: string; isFolder: boolean }[] {
  const isFolder = fs.statSync(join(root, path)).isDirectory();
  const names = isFolder ? fs.readdirSync(join(root, path)) : [];
  return [{ path, isFolder }, ...names.flatMap((name) => contentsOf(root, join(path, name)))];
}
