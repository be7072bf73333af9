// Parsing and compiling our own JavaScript would be most of a start-up. So the build makes the library, the
// command and the JIT's pipeline one script each, with V8's cache of its code; see `build-script.mjs`.

/** What such a script cannot do for itself, or its loader does faster. */
export interface ScriptLoader {
  /** For Node's own modules. */
  readonly require: NodeJS.Require;
  /** Stands for `import.meta.url`. */
  readonly moduleUrl: string;
  /** One of our wasm modules. */
  compileModule(name: string): WebAssembly.Module;
}

/** Gives what the script exports. Without a cache that V8 can use, it only starts later. */
export function runScript<Loader extends Pick<ScriptLoader, "require">>(
  loader: Loader,
  name: string,
  source: string,
  readFile?: (file: string) => Uint8Array,
): unknown {
  const { Script }: typeof import("node:vm") = loader.require("node:vm");
  let cachedData: Uint8Array | undefined;
  try {
    cachedData = readFile?.(`${name}-${process.versions.v8}.cache`);
  } catch {
    // This is another version of V8, or a bundler has left the file behind.
  }
  const start = new Script(source, { filename: name, cachedData }).runInThisContext();
  if (start instanceof Function) return start(loader);
  // A test runner has put its user in another context, whose classes are the ones that count. That context
  // may lack these two; see `text-codecs.ts`.
  const evaluate = new Function("TextEncoder", "TextDecoder", `return ${source}`);
  return evaluate(TextEncoder, TextDecoder)(loader);
}

/** For a script that is a file in `folder`, as its wasm modules are. `prepare` comes before all else. */
export function runScriptFile(
  require: NodeJS.Require,
  folder: string,
  name: string,
  prepare?: (loader: ScriptLoader) => void,
): unknown {
  const { readFileSync }: typeof import("node:fs") = require("node:fs");
  const read = (file: string): Buffer<ArrayBuffer> => readFileSync(`${folder}/${file}`);
  const modules: Record<string, WebAssembly.Module> = {};
  const loader: ScriptLoader = {
    require,
    get moduleUrl(): string {
      return require("node:url").pathToFileURL(`${folder}/${name}.js`).href;
    },
    compileModule: (binary) => (modules[binary] ??= new WebAssembly.Module(read(`${binary}.wasm`))),
  };
  prepare?.(loader);
  // The script is ASCII, and this is much the fastest way to read it.
  return runScript(loader, name, read(`${name}.js`).toString("latin1"), read);
}
