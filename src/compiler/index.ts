export { compile, compileChunk, compileNamed } from "./compile.ts";
export { countersIn } from "./counters.ts";
export { CompileError, type CompilePhase, renderSourceLine, type SourcePosition } from "./error.ts";
export type { ConstantValue, FunctionNames, NamedChunk } from "./notes.ts";
export type { CompileOptions, Level } from "./options.ts";
export { decodeSourceFile } from "./source-file.ts";
export { type FunctionNotes, type Patch, type Step, type Target, TopLevel } from "./top-level.ts";
export { pooledBytes } from "./host/pool.ts";
