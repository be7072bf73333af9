// `@lune/process`.

import { endianness } from "node:os";
import { join, sep } from "node:path";
import { functionsOf } from "../arguments.ts";
import type { Context } from "../context.ts";
import { part } from "../load.ts";

/** Lune's names, where Node has others. */
const NAMES: Record<string, string> = {
  darwin: "macos",
  win32: "windows",
  x64: "x86_64",
  ia32: "x86",
  arm64: "aarch64",
};
const MAX_EXIT_CODE = 255;

export function open(context: Context): object {
  return {
    os: NAMES[process.platform] ?? process.platform,
    arch: NAMES[process.arch] ?? process.arch,
    endianness: endianness() === "BE" ? "big" : "little",
    args: context.frozen(context.args),
    cwd: join(process.cwd(), sep),
    env: new Map(Object.entries(process.env)),
    ...functionsOf(context, {
      exit: (code) => context.exit(code.given?.integer(0, MAX_EXIT_CODE) ?? 0),
      exec: (program, args, options) => part("children").exec(context, program, args, options),
      create: (program, args, options) => part("children").create(context, program, args, options),
    }),
  };
}
