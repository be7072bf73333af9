// Modules form a tree that lies over the files. The place `a/b` is the file `a/b.luau` or `a/b.lua`,
// or else the folder `a/b`, whose own code is its `init.luau` or `init.lua`. So in an init file `./x`
// is beside the folder, and `@self/x` is inside it. A path is walked one place at a time, and every
// place on the way has to exist.

import { STDIN_LABEL } from "../loading/sources.ts";
import { readAliases, type Aliases } from "./aliases.ts";
import { ResolutionError, type FileSystem } from "./file-system.ts";
import { isAbsolute, join, normalize, withForwardSlashes } from "./paths.ts";

export interface ModuleFile {
  /** As messages show it: relative, if the path of the script that was run is. */
  readonly path: string;
  readonly absolutePath: string;
}

const EXTENSIONS = [".luau", ".lua"];
const INIT = "init";
const FILE_SUFFIX = /(?:\/init)?\.luau?$/;
/** `.config.luau` is not a module. */
const CONFIG_PLACE = ".config";
const SELF_ALIAS = "self";

/**
 * The file that `request` names for the chunk labelled `requirer`, or undefined for a folder that has
 * no code.
 *
 * @throws {ResolutionError}
 */
export function resolveModule(
  files: FileSystem,
  requirer: string,
  request: string,
): ModuleFile | undefined {
  const resolver = new Resolver(files);
  return resolver.fileAt(resolver.resolve(requirer, withForwardSlashes(request)));
}

function isRelative(path: string): boolean {
  return /^\.\.?\//.test(path);
}

/** `@name/a/b` as `name` and `a/b`. */
function splitAlias(path: string): [alias: string, rest: string] {
  const [alias = "", ...rest] = path.slice(1).split("/");
  return [alias, rest.join("/")];
}

/** A place is a path without a suffix. */
class Resolver {
  readonly #files: FileSystem;
  readonly #workingDirectory: string;

  constructor(files: FileSystem) {
    this.#files = files;
    this.#workingDirectory = files.workingDirectory();
  }

  resolve(requirer: string, request: string): string {
    if (!isRelative(request) && !request.startsWith("@")) {
      throw new ResolutionError("require path must start with a valid prefix: ./, ../, or @");
    }
    const start = requirer === STDIN_LABEL ? "./stdin" : this.#placeOfScript(requirer.slice(1));
    if (isRelative(request)) return this.#walk(this.#walk(start, ".."), request);

    const [name, rest] = splitAlias(request);
    const alias = name.toLowerCase();
    return this.#walk(alias === SELF_ALIAS ? start : this.#findAlias(start, alias), rest);
  }

  fileAt(place: string): ModuleFile | undefined {
    const [suffix] = this.#suffixesAt(place);
    if (!suffix) return undefined;
    const path = normalize(place + suffix);
    return { path, absolutePath: this.#absolute(path) };
  }

  #placeOfScript(path: string): string {
    // A file that was run need not be named like a module: it may be bytecode, or have a `#!` line.
    const isLoose = !FILE_SUFFIX.test(path) && this.#files.kindOf(this.#absolute(path)) === "file";
    return isLoose
      ? normalize(path)
      : this.#enterFile(path, "could not reset to requiring context");
  }

  #walk(place: string, path: string): string {
    let previous: string | undefined;
    for (const part of path.split("/").filter((name) => name !== "" && name !== ".")) {
      const next = part === ".." ? this.#parentOf(place) : this.#childOf(place, part);
      if (next === undefined) {
        const origin = previous === undefined ? "requiring context" : `component "${previous}"`;
        throw new ResolutionError(`could not get parent of ${origin}`);
      }
      place = next;
      previous = part;
    }
    return place;
  }

  /** As upstream has it, the root of the file system is not a place. */
  #parentOf(place: string): string | undefined {
    const parent = join(place, "..");
    const isRoot = this.#absolute(parent).endsWith("/");
    return isRoot || this.#suffixesAt(parent).length === 0 ? undefined : parent;
  }

  #childOf(place: string, name: string): string {
    const complaint = `could not resolve child component "${name}"`;
    if (name === CONFIG_PLACE) throw new ResolutionError(complaint);
    return this.#enter(normalize(`${place}/${name}`), complaint);
  }

  #enterFile(path: string, complaint: string): string {
    const place = normalize(normalize(path).replace(FILE_SUFFIX, ""));
    return this.#enter(place, complaint);
  }

  #enter(place: string, complaint: string): string {
    const { length } = this.#suffixesAt(place);
    if (length === 1) return place;
    throw new ResolutionError(length === 0 ? complaint : `${complaint} (ambiguous)`);
  }

  /** What may stand for a place, as suffixes of its path. A folder without code has an empty one. */
  #suffixesAt(place: string): string[] {
    const path = this.#absolute(place);
    const isFile = (suffix: string): boolean => this.#files.kindOf(path + suffix) === "file";
    const siblings = path.endsWith(`/${INIT}`) ? [] : EXTENSIONS.filter(isFile);
    if (this.#files.kindOf(path) !== "directory") return siblings;
    const inits = EXTENSIONS.map((extension) => `/${INIT}${extension}`).filter(isFile);
    return [...siblings, ...(inits.length > 0 ? inits : [""])];
  }

  /** Follows the nearest definition of `alias` in the folders above `place`. */
  #findAlias(place: string, alias: string): string {
    for (let folder = this.#parentOf(place); folder; folder = this.#parentOf(folder)) {
      const aliases = readAliases(this.#files, this.#absolute(folder), alias);
      if (aliases.has(alias)) return this.#followAlias(folder, aliases, [alias]);
    }
    throw new ResolutionError(`@${alias} is not a valid alias`);
  }

  /** Follows the last alias of `chain`. All of them are defined in `folder`. */
  #followAlias(folder: string, aliases: Aliases, chain: readonly string[]): string {
    const target = aliases.get(chain.at(-1)!)!;
    if (isRelative(target)) return this.#walk(folder, target);
    if (!target.startsWith("@")) {
      const complaint = `could not jump to alias "${target}"`;
      if (!isAbsolute(target)) throw new ResolutionError(complaint);
      return this.#enterFile(target, complaint);
    }

    const [name, rest] = splitAlias(target);
    const next = name.toLowerCase();
    if (chain.includes(next)) {
      const cycle = [...chain.slice(chain.indexOf(next)), next].map((alias) => `@${alias}`);
      throw new ResolutionError(`detected alias cycle (${cycle.join(" -> ")})`);
    }
    const place = aliases.has(next)
      ? this.#followAlias(folder, aliases, [...chain, next])
      : this.#findAlias(folder, next);
    return this.#walk(place, rest);
  }

  #absolute(path: string): string {
    return join(this.#workingDirectory, path);
  }
}
