// The entry `luau-jit/node`.

export { fileCache, type FileCache, type FileCacheOptions } from "./cache/file-cache.ts";
export { blockingCompiler, workerCompiler } from "./compilers.ts";
export { listenForDebugger, type DebugServer, type DebugServerOptions } from "./debugger.ts";
/** @internal */
export { startDebugAdapter } from "./debugger.ts";
export { fileModules, scriptFile, type FileModulesOptions } from "./files/file-modules.ts";
export { luneLibraries } from "./lune/index.ts";
export { ProcessExit, type LuneOptions } from "./lune/options.ts";
export { programFile } from "./program-file.ts";
