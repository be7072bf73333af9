import { readdirSync, readFileSync, statSync } from "node:fs";
import {
  CompileError,
  decodeSourceFile,
  renderSourceLine,
  type CompileOptions,
} from "../compiler/index.ts";
import { BytecodeError, EmbeddedCompileError, type Chunk } from "../decoder/index.ts";
import { readAll, STDIN } from "../node/descriptors.ts";
import { nodeFileSystem } from "../node/file-system.ts";
import { readProgram } from "../vm/loading/program.ts";
import { normalize } from "../vm/require/paths.ts";
import { STDIN_LABEL } from "../vm/loading/sources.ts";
import { describeSystemError, InputError } from "./errors.ts";

/** As a file's name, standard input or output. */
export const STANDARD_STREAM = "-";

export interface Input {
  /** See `vm/loading/chunk-name.ts`. */
  readonly label: string;
  readonly bytes: Uint8Array;
}

/** The path itself, or for a folder the source files in it and below it, in order of name. */
export function expandFolder(path: string): string[] {
  if (path === STANDARD_STREAM || nodeFileSystem.kindOf(path) !== "directory") return [path];
  const files = sourceFilesBelow(path);
  if (files.length > 0) return files.sort();
  throw new InputError(`Error opening ${normalize(path)}: no .luau or .lua file in the directory`);
}

/** Links to folders are not followed, because they can form a cycle. */
function sourceFilesBelow(folder: string): string[] {
  return opening(folder, () => readdirSync(folder, { withFileTypes: true })).flatMap((entry) => {
    const path = `${folder}/${entry.name}`;
    if (entry.isDirectory()) return sourceFilesBelow(path);
    return /\.luau?$/.test(path) && nodeFileSystem.kindOf(path) === "file" ? [path] : [];
  });
}

/** The extension of a source file may be left out. */
export function locateFile(path: string): string {
  return [path, `${path}.luau`, `${path}.lua`].find((file) => nodeFileSystem.kindOf(file)) ?? path;
}

export function readInput(path: string): Input {
  if (path === STANDARD_STREAM) {
    return { label: STDIN_LABEL, bytes: opening(path, () => readAll(STDIN)) };
  }
  const bytes = opening(path, () => readFileSync(locateFile(path)));
  return { label: `@${normalize(path)}`, bytes };
}

function opening<Result>(path: string, action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    const name = path === STANDARD_STREAM ? "standard input" : normalize(path);
    throw new InputError(`Error opening ${name}: ${describeSystemError(error)}`);
  }
}

/** Compiles source, or decodes bytecode. */
export function chunkOf({ label, bytes }: Input, options: CompileOptions): Chunk {
  const name = label.slice(1);
  try {
    return readProgram(bytes, options);
  } catch (error) {
    if (error instanceof BytecodeError) throw new InputError(`${name}: ${error.message}`);
    if (error instanceof EmbeddedCompileError) throw new InputError(name + error.message);
    if (!(error instanceof CompileError)) throw error;
    // The first line is upstream's.
    throw new InputError(`${name}:${error.line}: ${error.message}${pointAt(error, name, bytes)}`);
  }
}

function pointAt(error: CompileError, name: string, file: Uint8Array): string {
  try {
    const excerpt = renderSourceLine(decodeSourceFile(file), error);
    return `\n--> ${name}:${error.line}:${error.column}\n${excerpt}`;
  } catch {
    // The fault is in the file's encoding, so there is no line to show.
    return "";
  }
}

export function isSameFile(...paths: [string, string]): boolean {
  const [first, second] = paths.map((path) =>
    statSync(path, { bigint: true, throwIfNoEntry: false }),
  );
  return !!first && first.isFile() && first.dev === second?.dev && first.ino === second.ino;
}
