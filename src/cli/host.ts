// `--host`.

import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { statSync } from "node:fs";
import type { Luau, LuauOptions } from "../index.ts";
import { describeSystemError, InputError } from "./errors.ts";

/** The rest are the command's to set. */
const OPTIONS = ["limits", "clock", "timeZone", "seed", "ownGlobals", "resolveModule"];
/** One of Node's or of the command's, which tells the user nothing. */
const FOREIGN_FRAME = /^\s+at .*(node:internal|hosted-command\.cjs)/;

/** A module of the user's that sets the VM up. What goes wrong in it is an `InputError`. */
export interface Host {
  readonly options: LuauOptions;
  prepare(vm: Luau): Promise<void>;
}

export async function loadHost(path: string): Promise<Host> {
  try {
    statSync(path);
  } catch (error) {
    throw new InputError(`Error opening ${path}: ${describeSystemError(error)}`);
  }
  const module = await blaming(path, () => import(pathToFileURL(resolve(path)).href));
  const { default: prepare, options = {} } = module;
  if (typeof prepare !== "function") {
    throw new InputError(`${path}: its default export must be a function that takes the VM`);
  }
  const unknown = Object.keys(options).find((name) => !OPTIONS.includes(name));
  if (unknown) {
    throw new InputError(`${path}: its options can have ${OPTIONS.join(", ")}, but not ${unknown}`);
  }
  return { options, prepare: (vm) => blaming(path, () => prepare(vm)) };
}

export async function blaming<Result>(
  path: string,
  action: () => Result,
): Promise<Awaited<Result>> {
  try {
    return await action();
  } catch (error) {
    const { stack = String(error) } = Object(error) as Error;
    const own = stack.split("\n").filter((line) => !FOREIGN_FRAME.test(line));
    throw new InputError(`Error in ${path}: ${own.join("\n")}`);
  }
}
