/** What `require` needs of a file system. Paths are absolute, with `/` between their parts. */
export interface FileSystem {
  workingDirectory(): string;
  /** Follows links. Undefined for anything else, and for what is not there. */
  kindOf(path: string): "file" | "directory" | undefined;
  /** Undefined if the file cannot be read. */
  read(path: string): Uint8Array | undefined;
}

/** A path that `require` cannot follow. The message is the cause, in upstream's words. */
export class ResolutionError extends Error {
  override readonly name = "ResolutionError";
}
