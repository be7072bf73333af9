/** What `luneLibraries` takes. */
export interface LuneOptions {
  /** What scripts find in `process.args`. */
  readonly args?: readonly string[];
  /** What `@lune/stdio` reads. By default the process's standard input. */
  readonly stdin?: AsyncIterable<Uint8Array>;
  /** Gets what `stdio.write` writes. By default it goes to the process's standard output. */
  readonly stdout?: (bytes: Uint8Array) => void;
  /** The same for `stdio.ewrite` and prompts. */
  readonly stderr?: (bytes: Uint8Array) => void;
  /** Not even a child process may write to the process's own streams. @internal */
  readonly isRedirected?: boolean;
}

/** What the running call or tick throws when a script calls `process.exit`. Node itself goes on. */
export class ProcessExit extends Error {
  /** From 0 to 255. */
  readonly code: number;

  /** Only the library makes one. @internal */
  constructor(code: number) {
    super(`the script has exited with code ${code}`);
    this.name = "ProcessExit";
    this.code = code;
  }
}
