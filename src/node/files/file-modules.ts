import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import type { ModuleResolver, ModuleSource } from "../../index.ts";
import { givenPath } from "../given-paths.ts";
import { DISK } from "./file-system.ts";
import { normalize, withForwardSlashes } from "./paths.ts";
import { resolverFor } from "./resolver.ts";
import { everywhere, within } from "./territory.ts";

/** What `fileModules` takes. */
export interface FileModulesOptions {
  /** The project's folder, as a path or a `file:` URL. Scripts are named by their paths under it. */
  readonly root: string | URL;
  /**
   * Lets scripts require any file that the process can read, as the command does. Names are then spelled as
   * upstream spells them: `./lib/a.luau`, `../b.luau`, or an absolute path.
   */
  readonly unconfined?: boolean;
}

/**
 * A `resolveModule` for modules on disk, by Luau's rules: relative paths, `init.luau`, `@self`, and the
 * aliases of `.luaurc` and `.config.luau`. It reads nothing outside `root`, whether through `..`, an alias
 * or a link. A file that two paths lead to is one module.
 */
export function fileModules(options: FileModulesOptions): ModuleResolver {
  const { root, unconfined = false, ...others } = options ?? {};
  const [unknown] = Object.keys(others);
  if (unknown) throw new TypeError(`unknown option "${unknown}"; here there are root, unconfined`);
  if (typeof unconfined !== "boolean") throw new TypeError("unconfined must be true or false");
  const folder = absolutePathOf(root);
  if (DISK.kindOf(folder) !== "directory") throw new Error(`the root ${folder} is not a folder`);
  return resolverFor((unconfined ? everywhere : within)(DISK, folder));
}

/**
 * A file as the command takes it: named as `unconfined` modules are, with `.luau` or `.lua` added if it is
 * not there without. Reading `source` reads the file.
 */
export function scriptFile(path: string): ModuleSource {
  const file = [path, `${path}.luau`, `${path}.lua`].find(DISK.kindOf) ?? path;
  return {
    name: normalize(file),
    id: DISK.realPathOf(file) ?? absolutePathOf(file || "."),
    get source(): Uint8Array {
      return readFileSync(file);
    },
  };
}

function absolutePathOf(root: unknown): string {
  const path = givenPath(root);
  if (path) return withForwardSlashes(resolve(path));
  throw new TypeError("fileModules needs a root: the path of the project's folder");
}
