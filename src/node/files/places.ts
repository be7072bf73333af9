// Modules form a tree that lies over the files. The place `a/b` is the file `a/b.luau` or `a/b.lua`,
// or else the folder `a/b`, whose own code is its `init.luau` or `init.lua`. So in an init file `./x`
// is beside the folder, and `@self/x` is inside it.

import { readAliases, type Aliases } from "./aliases.ts";
import { join } from "./paths.ts";
import type { Territory } from "./territory.ts";

const EXTENSIONS = [".luau", ".lua"];
const INIT = "init";
const FILE_SUFFIX = /(?:\/init)?\.luau?$/;
/** The root, `./` and `..` have no name to put an extension on, and `init` stands for its folder. */
const NO_SIBLINGS = /(?:^|\/)(?:\.\.|init)?$/;

/** The tree as it was when it was looked at. It asks the disk each thing once, and only when it must. */
export class Places {
  readonly territory: Territory;
  readonly #byPath = new Map<string, Place>();

  constructor(territory: Territory) {
    this.territory = territory;
  }

  at(path: string): Place {
    let place = this.#byPath.get(path);
    if (!place) this.#byPath.set(path, (place = new Place(this, path)));
    return place;
  }

  /**
   * The place of a file, which need not exist.
   *
   * @throws {ResolutionError}
   */
  of(file: string): Place {
    const path = this.territory.enter(file).replace(FILE_SUFFIX, "");
    // Of `./init.luau` just the dot is left.
    return this.at(path === "." || path === "" ? `${path}/` : path);
  }
}

export class Place {
  readonly #places: Places;
  readonly #path: string;
  #parent: Place | null | undefined = undefined;
  #files: (string | undefined)[] | undefined = undefined;
  #id: string | undefined = undefined;
  #aliases: Aliases | undefined = undefined;

  constructor(places: Places, path: string) {
    this.#places = places;
    this.#path = path;
  }

  /** Null at the top of the territory. */
  get parent(): Place | null {
    if (this.#parent === undefined) {
      const path = join(this.#path, "..");
      this.#parent = this.#places.territory.admits(path) ? this.#places.at(path) : null;
    }
    return this.#parent;
  }

  child(name: string): Place {
    const child = this.#places.at(this.#inside(name));
    child.#parent ??= this.#path.endsWith("/") ? undefined : this;
    return child;
  }

  /** What may stand for it. A folder without code is listed as undefined. */
  get files(): readonly (string | undefined)[] {
    if (this.#files) return this.#files;
    const path = this.#path;
    const files: (string | undefined)[] = NO_SIBLINGS.test(path) ? [] : this.#filesNamed(path);
    if (this.#places.territory.kindOf(path) === "directory") {
      const inits = this.#filesNamed(this.#inside(INIT));
      files.push(...(inits.length > 0 ? inits : [undefined]));
    }
    return (this.#files = files);
  }

  /** That of its file, which it must have. */
  get id(): string {
    return (this.#id ??= this.#places.territory.idOf(this.files[0]!));
  }

  /** Those that its configuration file defines. `wanted` is for messages. */
  aliases(wanted: string): Aliases {
    return (this.#aliases ??= readAliases(this.#places.territory, this.#inside(""), wanted));
  }

  #inside(name: string): string {
    return this.#path.endsWith("/") ? this.#path + name : `${this.#path}/${name}`;
  }

  #filesNamed(stem: string): string[] {
    const files: string[] = [];
    for (const extension of EXTENSIONS) {
      if (this.#places.territory.kindOf(stem + extension) === "file") files.push(stem + extension);
    }
    return files;
  }
}
