// Parsing and compiling our own JavaScript would be most of a start-up. So the build makes the library and
// the command one script each, with V8's cache of its code; see `scripts/build-script.mjs`.

/** What such a script cannot do for itself, or its loader does faster. */
export interface ScriptLoader {
  /** For Node's own modules. */
  readonly require: NodeJS.Require;
  /** Stands for `import.meta.url`. */
  readonly moduleUrl: string;
  readCoreBinary(): Uint8Array;
  importModule(url: URL): Promise<unknown>;
}

/** `readCache` is given the cache's name. Without one that V8 can use, the script only starts later. */
export function runScript(
  loader: ScriptLoader,
  name: string,
  source: string,
  readCache: (file: string) => Uint8Array,
): unknown {
  const { Script }: typeof import("node:vm") = loader.require("node:vm");
  let cachedData: Uint8Array | undefined;
  try {
    cachedData = readCache(`${name}-${process.versions.v8}.cache`);
  } catch {
    // This is another version of V8, or a bundler has left the file behind.
  }
  const start = new Script(source, { filename: name, cachedData }).runInThisContext();
  // A test runner may have put its user in another context, whose classes are the ones that count.
  return (start instanceof Function ? start : new Function(`return ${source}`)())(loader);
}
