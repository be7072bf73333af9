import { createRequire } from "node:module";
import { isAbsolute, join } from "node:path";
import { fileCache, type FileCache } from "../node/index.ts";
import { describeSystemError, InputError } from "./errors.ts";
import type { Output } from "./output.ts";

const NAME = "luau-jit";
const MEGABYTE = 1e6;

/** Undefined if the user has turned it off, or has no home. */
export function userCache(): FileCache | undefined {
  const chosen = process.env.LUAU_JIT_CACHE;
  if (chosen === "off") return undefined;
  try {
    return fileCache(chosen || conventionalFolder());
  } catch {
    return undefined;
  }
}

function conventionalFolder(): string {
  const { HOME, LOCALAPPDATA, XDG_CACHE_HOME } = process.env;
  const home = (): string => HOME || createRequire(import.meta.url)("node:os").userInfo().homedir;
  if (process.platform === "win32")
    return join(LOCALAPPDATA || join(home(), "AppData", "Local"), NAME, "Cache");
  if (XDG_CACHE_HOME && isAbsolute(XDG_CACHE_HOME)) return join(XDG_CACHE_HOME, NAME);
  return join(home(), process.platform === "darwin" ? "Library/Caches" : ".cache", NAME);
}

export function cacheCommand(clears: boolean, output: Output): void {
  const cache = userCache();
  if (!cache) return output.print("The cache is off.\n");
  try {
    if (clears) cache.clear();
  } catch (error) {
    throw new InputError(`Error clearing ${cache.folder}: ${describeSystemError(error)}`);
  }
  const { files, bytes, problem } = cache.status();
  const size =
    bytes < MEGABYTE ? `${Math.ceil(bytes / 1000)} KB` : `${(bytes / MEGABYTE).toFixed(1)} MB`;
  output.print(
    `folder: ${cache.folder}\n`,
    `size: ${size} in ${files} ${files === 1 ? "file" : "files"}, of at most ${cache.maxBytes / MEGABYTE} MB\n`,
    problem ? `not used: ${problem}\n` : "",
  );
}
