import { LuauError, type ModuleResolver, type ModuleSource } from "../../index.ts";
import { ConfigError } from "./aliases.ts";
import { ResolutionError } from "./file-system.ts";
import { areLuneTypes, isForLune, LUNE_ALIAS, mayReplaceLune } from "./lune-alias.ts";
import { Places, type Place } from "./places.ts";
import { resolve, UnknownAlias } from "./resolve.ts";
import type { Territory } from "./territory.ts";

/** For this long, the modules that load one another go by what the disk said to the first of them. */
const LOAD_MS = 1000;

export function resolverFor(territory: Territory): ModuleResolver {
  let places = new Places(territory);
  let expiresAt = 0;
  /** The modules that have been found in `places`, by name. */
  const found = new Map<string, Place>();

  function find(request: string, requirer: string): Place {
    const start = Date.now() < expiresAt ? found.get(requirer) : undefined;
    try {
      if (start) return resolve(places, start, request);
    } catch (error) {
      // No request may fail for what has changed since.
      if (!(error instanceof ResolutionError)) throw error;
    }
    places = new Places(territory);
    expiresAt = Date.now() + LOAD_MS;
    found.clear();
    return findAfresh(places, request, requirer);
  }

  return (request, from, claimed) => {
    const requirer = from || claimed;
    // What no alias replaces is the VM's to give, or to name as missing.
    const isLibrary = isForLune(request);
    if (!requirer && isLibrary) return undefined;
    if (!requirer) throw new LuauError("runtime", "require is not supported in this context");
    try {
      const place = find(request, requirer);
      const [path] = place.files;
      if (!path) throw new LuauError("runtime", "no module present at resolved path");
      const module = moduleAt(territory, path, place.id);
      found.set(module.name, place);
      if (!isLibrary) return module;
      const source = module.source as Uint8Array;
      return areLuneTypes(source) ? undefined : { ...module, source, replacesBuiltIn: true };
    } catch (error) {
      if (isLibrary && error instanceof UnknownAlias && error.alias === LUNE_ALIAS)
        return undefined;
      if (!(error instanceof ResolutionError)) throw error;
      const failure = new LuauError(
        "runtime",
        `error requiring module "${request}": ${error.message}`,
      );
      if (!(isLibrary && error instanceof ConfigError && mayReplaceLune(error.text))) throw failure;
      // If this threw, the VM would go on to its own library without a word.
      return {
        name: request,
        replacesBuiltIn: true,
        get source(): never {
          throw failure;
        },
      };
    }
  };
}

function findAfresh(places: Places, request: string, requirer: string): Place {
  const { territory } = places;
  try {
    return resolve(places, places.of(requirer), request);
  } catch (error) {
    // A module is one module by whichever path it was reached first, so it has its real neighbours too.
    if (!(error instanceof ResolutionError)) throw error;
    const path = territory.enter(requirer);
    const real = territory.enter(territory.idOf(path));
    if (territory.describe(real) === territory.describe(path)) throw error;
    return resolve(places, places.of(real), request);
  }
}

function moduleAt(territory: Territory, path: string, id: string): ModuleSource {
  return {
    name: territory.nameOf(path),
    id,
    get source(): Uint8Array {
      const contents = territory.read(path);
      if (contents) return contents;
      throw new Error(`could not read file '${territory.describe(path)}'`);
    },
  };
}
