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

/** `@name/a/b` as `name`, in lower case, and `a/b`. */
function splitAlias(path: string): [alias: string, rest: string] {
  const [alias = "", ...rest] = path.slice(1).split("/");
  return [alias.toLowerCase(), rest.join("/")];
}

function aliasCycle(aliases: readonly string[]): ResolutionError {
  const cycle = aliases.map((alias) => `@${alias}`).join(" -> ");
  return new ResolutionError(`detected alias cycle (${cycle})`);
}

/** A place is a path without a suffix. */
function placeOf(path: string): string {
  return normalize(normalize(path).replace(FILE_SUFFIX, ""));
}

/** A place, and relative paths to walk from it one after another. */
interface Route {
  readonly origin: string;
  readonly legs: readonly string[];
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

  /** First the request is rewritten until no alias is left in it, and then the route is walked. */
  #follow(start: string): string {
    const { origin, legs } = this.#routeFrom(start);
    return legs.reduce((place, leg) => this.#walk(place, leg), origin);
  }

  #routeFrom(start: string): Route {
    const request = this.#request;
    if (isRelative(request)) return { origin: start, legs: ["..", request] };
    const [first, rest] = splitAlias(request);
    const legs = [rest];
    if (first === SELF_ALIAS) return { origin: start, legs };

    // An alias means what the nearest file says, counting from the file that has used it.
    let folder = this.#parentOf(start);
    let alias = first;
    let usedHere: string[] = [];
    for (let aliases: Aliases | undefined; folder !== undefined;) {
      aliases ??= this.#configurations.aliasesIn(folder, alias);
      const target = aliases?.get(alias);
      if (target === undefined) {
        [folder, aliases, usedHere] = [this.#parentOf(folder), undefined, []];
      } else if (target.startsWith("@")) {
        usedHere.push(alias);
        const [next, leg] = splitAlias(target);
        if (usedHere.includes(next))
          throw aliasCycle([...usedHere.slice(usedHere.indexOf(next)), next]);
        legs.unshift(leg);
        alias = next;
      } else {
        return isRelative(target)
          ? { origin: folder, legs: [target, ...legs] }
          : { origin: this.#jumpTo(target), legs };
      }
    }
    throw new ResolutionError(`@${alias} is not a valid alias`);
  }

  #jumpTo(path: string): string {
    const complaint = `could not jump to alias "${path}"`;
    if (!isAbsolute(path)) throw new ResolutionError(complaint);
    return this.#enter(placeOf(this.#territory.enter(path)), complaint);
  }

  #walk(start: string, leg: string): string {
    const parts = leg.split("/").filter((part) => part !== "" && part !== ".");
    return parts.reduce((place, part, index) => {
      const next = part === ".." ? this.#parentOf(place) : this.#childOf(place, part);
      if (next !== undefined) return next;
      const stop = index === 0 ? "requiring context" : `component "${parts[index - 1]}"`;
      throw new ResolutionError(this.#territory.boundary ?? `could not get parent of ${stop}`);
    }, start);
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
}
