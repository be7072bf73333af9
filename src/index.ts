// The entry `luau-jit`.

export { check, checkFiles } from "./api/check.ts";
export { Luau } from "./api/luau.ts";
export { compile, disassemble, isBytecode } from "./api/tools.ts";
export type {
  AsyncRunOptions,
  BuildOptions,
  BuiltProgram,
  CheckOptions,
  CompileOptions,
  DeclarationOptions,
  Diagnostic,
  JitCompiler,
  JitDump,
  Limits,
  LoadOptions,
  LuauCache,
  LuauOptions,
  LuauSnapshot,
  LuauStats,
  LuneLibraries,
  Report,
  RestoreOptions,
  RunOptions,
  SaveOptions,
  SpawnOptions,
  TickOptions,
} from "./api/types.ts";
export { LuauError, type LuauErrorKind } from "./vm/error.ts";
export {
  MAX_SAMPLES_PER_SECOND,
  type Accessor,
  type AsyncModuleResolver,
  type CallLimits,
  type ClassDefinition,
  type ContainerKind,
  type CopyOptions,
  type CoverageReport,
  type CpuProfile,
  type CpuProfileNode,
  type FileCoverage,
  type ModuleResolver,
  type ModuleSource,
  type Program,
  type ReloadResult,
  type TypedMethod,
  type TypedProperty,
} from "./vm/types.ts";
export { LuauBufferView } from "./vm/values/buffer-view.ts";
export {
  LuauBuffer,
  LuauHandle,
  LuauRecord,
  LuauTable,
  LuauThread,
  type LuauFunction,
  type LuauThreadStatus,
} from "./vm/values/handles.ts";
export { Tuple, Vector } from "./vm/values/plain-values.ts";
export { bytesToString, stringToBytes } from "./vm/values/strings.ts";
