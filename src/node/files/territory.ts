import { ResolutionError, type FileSystem } from "./file-system.ts";
import { isAbsolute, join, normalize } from "./paths.ts";

/**
 * The files that scripts may require, and how they are named. Relative paths start at its root. Every path
 * must have come from `enter`, or be one of those with parts added or taken off.
 */
export interface Territory {
  /** @throws {ResolutionError} if the path leads out. */
  enter(path: string): string;
  /** Whether a search may go up to this folder. */
  admits(folder: string): boolean;
  /** Why it may not, if there is more to say than upstream does. */
  readonly boundary: string | undefined;
  kindOf(path: string): "file" | "directory" | undefined;
  read(path: string): Uint8Array | undefined;
  /** The same for all the paths of one file. */
  idOf(path: string): string;
  /** What scripts know a module as. */
  nameOf(path: string): string;
  /** What a message calls a file. */
  describe(path: string): string;
}

const HERE = "./";
const OUTSIDE = "outside the root folder";

/** Every file, as upstream's command has it. A module is named by the path that first led to it. */
export function everywhere(files: FileSystem, root: string): Territory {
  const prefix = withSlash(root);
  const absolute = (path: string): string =>
    path.startsWith(HERE) ? prefix + path.slice(HERE.length) : join(root, path);
  return {
    enter: normalize,
    // As upstream has it, the root of the file system is not a place.
    admits: (folder) => !join(root, folder).endsWith("/"),
    boundary: undefined,
    kindOf: (path) => files.kindOf(absolute(path)),
    read: (path) => files.read(absolute(path)),
    idOf: (path) => files.realPathOf(absolute(path)) ?? absolute(path),
    nameOf: (path) => path,
    describe: absolute,
  };
}

/** The files under `root` alone. No name or message tells a script where that is. */
export function within(files: FileSystem, root: string): Territory {
  const prefix = withSlash(files.realPathOf(root) ?? root);
  const nameOf = (path: string): string => path.slice(HERE.length);
  /** Where the path leads, if it is there. Links are followed anew each time, as they may have changed. */
  const locate = (path: string): string | undefined => {
    const real = files.realPathOf(prefix + nameOf(path));
    if (real === undefined || withSlash(real).startsWith(prefix)) return real;
    throw new ResolutionError(`"${nameOf(path)}" is a link to somewhere ${OUTSIDE}`);
  };
  const boundary = `the path is ${OUTSIDE}`;
  return {
    enter(path) {
      const tidy = normalize(path);
      if (tidy.startsWith(HERE)) return tidy;
      const start = [prefix, withSlash(root)].find((folder) => withSlash(tidy).startsWith(folder));
      if (!isAbsolute(tidy) || !start) throw new ResolutionError(boundary);
      return HERE + tidy.slice(start.length);
    },
    admits: (folder) => folder.startsWith(HERE),
    boundary,
    kindOf(path) {
      const kind = files.kindOf(prefix + nameOf(path));
      return kind && locate(path) ? kind : undefined;
    },
    read(path) {
      const real = locate(path);
      return real === undefined ? undefined : files.read(real);
    },
    idOf: (path) => locate(path) ?? prefix + nameOf(path),
    nameOf,
    describe: nameOf,
  };
}

function withSlash(folder: string): string {
  return folder.endsWith("/") ? folder : `${folder}/`;
}
