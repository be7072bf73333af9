// Follows a request through the tree of places. Its aliases are rewritten until none is left, and the route
// that results is walked one place at a time. Every place on the way has to exist.

import { ResolutionError } from "./file-system.ts";
import { isFolderOfLuneTypes, LUNE_ALIAS } from "./lune-alias.ts";
import { isAbsolute, withForwardSlashes } from "./paths.ts";
import type { Place, Places } from "./places.ts";

/** `.config.luau` is not a module. */
const CONFIG_PLACE = ".config";
const SELF_ALIAS = "self";

/** A place, and relative paths to walk from it one after another. */
interface Route {
  readonly origin: Place;
  readonly legs: readonly string[];
}

/** No configuration file says where the alias leads. */
export class UnknownAlias extends ResolutionError {
  readonly alias: string;

  constructor(alias: string) {
    super(`@${alias} is not a valid alias`);
    this.alias = alias;
  }
}

/**
 * The place that `request` names for a script at `start`.
 *
 * @throws {ResolutionError}
 */
export function resolve(places: Places, start: Place, request: string): Place {
  const { origin, legs } = routeOf(places, start, withForwardSlashes(request));
  let place = origin;
  for (const leg of legs) place = walk(places, place, leg);
  return place;
}

function routeOf(places: Places, start: Place, request: string): Route {
  if (isRelative(request)) return { origin: start, legs: ["..", request] };
  if (!request.startsWith("@")) {
    throw new ResolutionError("require path must start with a valid prefix: ./, ../, or @");
  }
  let { alias, rest } = splitAlias(request);
  const legs = [rest];
  if (alias === SELF_ALIAS) return { origin: start, legs };

  // An alias means what the nearest file says, counting from the file that has used it.
  let usedHere: string[] = [];
  for (let folder = start.parent; folder;) {
    const target = folder.aliases(alias).get(alias);
    if (target === undefined) {
      folder = folder.parent;
      usedHere = [];
    } else if (alias === LUNE_ALIAS && isFolderOfLuneTypes(target)) {
      break;
    } else if (target.startsWith("@")) {
      usedHere.push(alias);
      ({ alias, rest } = splitAlias(target));
      if (usedHere.includes(alias))
        throw aliasCycle([...usedHere.slice(usedHere.indexOf(alias)), alias]);
      legs.unshift(rest);
    } else if (isRelative(target)) {
      return { origin: folder, legs: [target, ...legs] };
    } else {
      const place = isAbsolute(target) ? places.of(target) : undefined;
      return { origin: existing(place, "jump to alias", target), legs };
    }
  }
  throw new UnknownAlias(alias);
}

function walk({ territory }: Places, start: Place, leg: string): Place {
  let place = start;
  let previous: string | undefined;
  for (const part of leg.split("/")) {
    if (part === "" || part === ".") continue;
    if (part !== "..") {
      const child = part === CONFIG_PLACE ? undefined : place.child(part);
      place = existing(child, "resolve child component", part);
    } else if (place.parent) {
      place = place.parent;
    } else {
      const stop = previous === undefined ? "requiring context" : `component "${previous}"`;
      throw new ResolutionError(territory.boundary ?? `could not get parent of ${stop}`);
    }
    previous = part;
  }
  return place;
}

/** The place, if just one thing stands for it. */
function existing(place: Place | undefined, attempt: string, name: string): Place {
  const count = place?.files.length ?? 0;
  if (count === 1) return place!;
  throw new ResolutionError(`could not ${attempt} "${name}"${count === 0 ? "" : " (ambiguous)"}`);
}

function isRelative(path: string): boolean {
  return path.startsWith("./") || path.startsWith("../");
}

/** `@Name/a/b` as `name` and `a/b`. */
function splitAlias(path: string): { alias: string; rest: string } {
  const end = path.includes("/") ? path.indexOf("/") : path.length;
  return { alias: path.slice(1, end).toLowerCase(), rest: path.slice(end) };
}

function aliasCycle(aliases: readonly string[]): ResolutionError {
  const cycle = aliases.map((alias) => `@${alias}`).join(" -> ");
  return new ResolutionError(`detected alias cycle (${cycle})`);
}
