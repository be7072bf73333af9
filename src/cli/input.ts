import { closeSync, openSync, readdirSync, readSync, statSync, type Stats } from "node:fs";
import { LuauError, type BuiltProgram } from "../index.ts";
import { programFile, scriptFile } from "../node/index.ts";
import { readAll, STDIN } from "./descriptors.ts";
import { describeSystemError, InputError } from "./errors.ts";

/** As a file's name, standard input or output. */
export const STANDARD_STREAM = "-";
/** The name of code that was typed or piped in. No file has it, since their names have a slash. */
export const STDIN_NAME = "stdin";
const WASM_MAGIC = "\0asm";

export interface Input {
  readonly name: string;
  readonly source: Uint8Array;
}

/** The path itself, or for a folder the source files in it and below it, in order of name. */
export function expandFolder(path: string): string[] {
  if (!isFolder(path)) return [path];
  const files = sourceFilesBelow(path);
  if (files.length > 0) return files.sort();
  throw new InputError(`Error opening ${nameOf(path)}: no .luau or .lua file in the directory`);
}

/** As Lune has it, a folder with an `init.luau` is one tool. */
export function expandTool(path: string): string[] {
  const init = isFolder(path) ? scriptFile(`${path}/init`).name : undefined;
  return init && statsOf(init)?.isFile() ? [init] : expandFolder(path);
}

export function isFolder(path: string): boolean {
  return path !== STANDARD_STREAM && (statsOf(path)?.isDirectory() ?? false);
}

/** Whether running the path would find anything to run. */
export function namesScripts(path: string): boolean {
  try {
    return expandFolder(path).some((file) => statsOf(scriptFile(file).name)?.isFile());
  } catch {
    return false;
  }
}

/** Its code is trusted, so a file's contents alone do not make it one: the user has to name it so. */
export function isBuiltProgram(path: string): boolean {
  if (!/\.wasm$/i.test(path) || !statsOf(path)?.isFile()) return false;
  const file = opening(path, () => openSync(path, "r"));
  const start = Buffer.alloc(WASM_MAGIC.length, " ");
  readSync(file, start);
  closeSync(file);
  return start.toString("latin1") === WASM_MAGIC;
}

export function readBuiltProgram(path: string): BuiltProgram {
  try {
    return programFile(path);
  } catch (error) {
    throw error instanceof LuauError ? asInputError(error) : openingError(path, error);
  }
}

/** Links to folders are not followed, because they can form a cycle. */
function sourceFilesBelow(folder: string): string[] {
  return opening(folder, () => readdirSync(folder, { withFileTypes: true })).flatMap((entry) => {
    const path = `${folder}/${entry.name}`;
    if (entry.isDirectory()) return sourceFilesBelow(path);
    return /\.luau?$/.test(path) && statsOf(path)?.isFile() ? [path] : [];
  });
}

export function readInput(path: string): Input {
  if (path === STANDARD_STREAM) {
    return { name: STDIN_NAME, source: opening(path, () => readAll(STDIN)) };
  }
  const file = scriptFile(path);
  return { name: nameOf(path, file.name), source: opening(path, () => file.source as Uint8Array) };
}

/** As upstream has it, a script's name lacks an extension that the command line has left out. */
export function nameOf(path: string, fileName = scriptFile(path).name): string {
  const extension = /\.luau?$/.exec(fileName)?.[0];
  const isAdded = extension && !statsOf(path) && statsOf(path + extension);
  return isAdded ? fileName.slice(0, -extension.length) : fileName;
}

function opening<Result>(path: string, action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    throw openingError(path, error);
  }
}

function openingError(path: string, error: unknown): InputError {
  const name = path === STANDARD_STREAM ? "standard input" : nameOf(path);
  return new InputError(`Error opening ${name}: ${describeSystemError(error)}`);
}

/** For an action that compiles source or decodes bytecode. */
export function reading<Result>(action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    throw asInputError(error);
  }
}

/** Any error but a program's failure to load is left as it is. */
export function asInputError(error: unknown): unknown {
  if (!(error instanceof LuauError) || !["syntax", "bytecode"].includes(error.kind)) return error;
  return new InputError(withExcerpt(error));
}

/** The first line is upstream's. */
export function withExcerpt({ message, file, line, column, excerpt }: LuauError): string {
  return excerpt ? `${message}\n--> ${file}:${line}:${column}\n${excerpt}` : message;
}

export function isSameFile(...paths: [string, string]): boolean {
  const [first, second] = paths.map((path) =>
    statSync(path, { bigint: true, throwIfNoEntry: false }),
  );
  return !!first && first.isFile() && first.dev === second?.dev && first.ino === second.ino;
}

/** Whatever is wrong with a path comes out when it is read. */
function statsOf(path: string): Stats | undefined {
  try {
    return statSync(path, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}
