import { ResolutionError, type FileSystem } from "./file-system.ts";
import { isAbsolute, join, normalize } from "./paths.ts";

/** The files that scripts may require, and how they are named. Relative paths start at its root. */
export interface Territory {
  /** Whether a search may go up to this folder. */
  admits(folder: string): boolean;
  /** @throws {ResolutionError} if an absolute path leads out. */
  enter(path: string): string;
  kindOf(path: string): "file" | "directory" | undefined;
  read(path: string): Uint8Array | undefined;
  /** The same for all paths of one file. */
  idOf(path: string): string;
  /** What scripts know a module as. */
  nameOf(path: string): string;
  /** What a message calls a file. */
  describe(path: string): string;
  /** Why a search cannot go higher, if there is more to say than upstream does. */
  readonly boundary: string | undefined;
}

/** Every file, as upstream's command has it. A module is named by the path that first led to it. */
export function everywhere(files: FileSystem, root: string): Territory {
  const absolute = (path: string): string => join(root, path);
  return {
    // As upstream has it, the root of the file system is not a place.
    admits: (folder) => !absolute(folder).endsWith("/"),
    enter: (path) => path,
    kindOf: (path) => files.kindOf(absolute(path)),
    read: (path) => files.read(absolute(path)),
    idOf: (path) => files.realPathOf(absolute(path)) ?? absolute(path),
    nameOf: normalize,
    describe: absolute,
    boundary: undefined,
  };
}

const OUTSIDE = "outside the root folder";

/** The files under `root` alone. No name or message tells a script where that is. */
export function within(files: FileSystem, root: string): Territory {
  const realRoot = files.realPathOf(root) ?? root;
  /** The path from the root, if it is under it. */
  const relative = (path: string): string | undefined => {
    const tidy = normalize(path);
    if (!isAbsolute(tidy)) return /^\.\.(?:\/|$)/.test(tidy) ? undefined : tidy;
    const start = [realRoot, root]
      .map((folder) => folder.replace(/\/?$/, "/"))
      .find((folder) => `${tidy}/`.startsWith(folder));
    return start && `./${tidy.slice(start.length)}`;
  };
  const nameOf = (path: string): string => relative(path)!.slice("./".length);
  /** Where the path leads, if it is there. Links are followed anew each time, as they may have changed. */
  const locate = (path: string): string | undefined => {
    const inside = relative(path);
    const real = inside && files.realPathOf(join(realRoot, inside));
    if (!real || `${real}/`.startsWith(realRoot.replace(/\/?$/, "/"))) return real;
    throw new ResolutionError(`"${nameOf(path)}" is a link to somewhere ${OUTSIDE}`);
  };
  return {
    admits: (folder) => relative(folder) !== undefined,
    enter(path) {
      const inside = relative(path);
      if (inside) return inside;
      throw new ResolutionError(`the path is ${OUTSIDE}`);
    },
    kindOf(path) {
      const inside = relative(path);
      const kind = inside ? files.kindOf(join(realRoot, inside)) : undefined;
      return kind && locate(path) ? kind : undefined;
    },
    read(path) {
      const real = locate(path);
      return real === undefined ? undefined : files.read(real);
    },
    idOf: (path) => locate(path) ?? join(realRoot, path),
    nameOf,
    describe: nameOf,
    boundary: `the path is ${OUTSIDE}`,
  };
}
