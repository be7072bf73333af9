// The entry `luau-jit/node`.

export { blockingCompiler, workerCompiler } from "./compilers.ts";
export { fileModules, scriptFile, type FileModulesOptions } from "./files/file-modules.ts";
