// Modules form a tree that lies over the files. The place `a/b` is the file `a/b.luau` or `a/b.lua`,
// or else the folder `a/b`, whose own code is its `init.luau` or `init.lua`. So in an init file `./x`
// is beside the folder, and `@self/x` is inside it. A path is walked one place at a time, and every
// place on the way has to exist.

import type { Aliases, Configurations } from "./aliases.ts";
import { ResolutionError } from "./file-system.ts";
import { isAbsolute, join, normalize, withForwardSlashes } from "./paths.ts";
import type { Territory } from "./territory.ts";

const EXTENSIONS = [".luau", ".lua"];
const INIT = "init";
const FILE_SUFFIX = /(?:\/init)?\.luau?$/;
/** `.config.luau` is not a module. */
const CONFIG_PLACE = ".config";
const SELF_ALIAS = "self";

/**
 * The path of the file that `request` names for the script at `requirer`, or undefined for a folder that
 * has no code. The script need not be a file, and stands wherever its name puts it.
 *
 * @throws {ResolutionError}
 */
export function findModuleFile(
  territory: Territory,
  configurations: Configurations,
  requirer: string,
  request: string,
): string | undefined {
  const search = new Search(territory, configurations, withForwardSlashes(request));
  const path = normalize(territory.enter(requirer));
  try {
    return search.from(path);
  } catch (error) {
    // A module is one module by whichever path it was reached first, so it has its real neighbours too.
    if (!(error instanceof ResolutionError)) throw error;
    const real = territory.idOf(path);
    if (territory.describe(real) === territory.describe(path)) throw error;
    return search.from(territory.enter(real));
  }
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
function placeOf(path: string): string {
  return normalize(normalize(path).replace(FILE_SUFFIX, ""));
}

class Search {
  readonly #territory: Territory;
  readonly #configurations: Configurations;
  readonly #request: string;
  readonly #suffixes = new Map<string, string[]>();

  constructor(territory: Territory, configurations: Configurations, request: string) {
    if (!isRelative(request) && !request.startsWith("@")) {
      throw new ResolutionError("require path must start with a valid prefix: ./, ../, or @");
    }
    this.#territory = territory;
    this.#configurations = configurations;
    this.#request = request;
  }

  from(requirer: string): string | undefined {
    const place = this.#follow(placeOf(requirer));
    const [suffix] = this.#suffixesAt(place);
    return suffix ? normalize(place + suffix) : undefined;
  }

  #follow(start: string): string {
    const request = this.#request;
    if (isRelative(request)) return this.#walk(this.#walk(start, ".."), request);
    const [name, rest] = splitAlias(request);
    const alias = name.toLowerCase();
    return this.#walk(alias === SELF_ALIAS ? start : this.#findAlias(start, alias), rest);
  }

  #walk(place: string, path: string): string {
    let previous: string | undefined;
    for (const part of path.split("/")) {
      if (part === "" || part === ".") continue;
      const next = part === ".." ? this.#parentOf(place) : this.#childOf(place, part);
      if (next === undefined) {
        const origin = previous === undefined ? "requiring context" : `component "${previous}"`;
        throw new ResolutionError(this.#territory.boundary ?? `could not get parent of ${origin}`);
      }
      place = next;
      previous = part;
    }
    return place;
  }

  #parentOf(place: string): string | undefined {
    const parent = join(place, "..");
    return this.#territory.admits(parent) ? parent : undefined;
  }

  #childOf(place: string, name: string): string {
    const complaint = `could not resolve child component "${name}"`;
    if (name === CONFIG_PLACE) throw new ResolutionError(complaint);
    return this.#enter(normalize(`${place}/${name}`), complaint);
  }

  #enter(place: string, complaint: string): string {
    const { length } = this.#suffixesAt(place);
    if (length === 1) return place;
    throw new ResolutionError(length === 0 ? complaint : `${complaint} (ambiguous)`);
  }

  /** What may stand for a place, as suffixes of its path. A folder without code has an empty one. */
  #suffixesAt(place: string): string[] {
    let suffixes = this.#suffixes.get(place);
    if (suffixes) return suffixes;
    const isFile = (suffix: string): boolean => this.#territory.kindOf(place + suffix) === "file";
    // The place `./` or `..` has no name to put a suffix on.
    const hasSiblings = !place.endsWith(`/${INIT}`) && !/(?:^|\/)(?:\.\.)?$/.test(place);
    suffixes = hasSiblings ? EXTENSIONS.filter(isFile) : [];
    if (this.#territory.kindOf(place) === "directory") {
      const inits = EXTENSIONS.map((extension) => `/${INIT}${extension}`).filter(isFile);
      suffixes.push(...(inits.length > 0 ? inits : [""]));
    }
    this.#suffixes.set(place, suffixes);
    return suffixes;
  }

  /** Follows the nearest definition of `alias` in the folders above `place`. */
  #findAlias(place: string, alias: string): string {
    for (let folder = this.#parentOf(place); folder; folder = this.#parentOf(folder)) {
      const aliases = this.#configurations.aliasesIn(folder, alias);
      if (aliases?.has(alias)) return this.#followAlias(folder, aliases, [alias]);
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
      return this.#enter(placeOf(this.#territory.enter(target)), complaint);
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
}
