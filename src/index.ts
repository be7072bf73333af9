import { BUILT_INS } from "./modules/index.ts";
import { useBuiltIns } from "./api/options.ts";

useBuiltIns(BUILT_INS);

export { check } from "./api/check.ts";
export { LuauError, type LuauErrorKind } from "./vm/calls/error.ts";
export {
  LuauBuffer,
  LuauHandle,
  LuauRecord,
  LuauTable,
  type LuauFunction,
} from "./vm/values/handles.ts";
export { Luau } from "./api/luau.ts";
export { Tuple, Vector } from "./vm/values/plain-values.ts";
export { bytesToString, stringToBytes } from "./vm/values/strings.ts";
export { compile, disassemble } from "./api/tools.ts";
export type {
  AsyncRunOptions,
  CheckOptions,
  ClassDefinition,
  CompileOptions,
  CpuProfile,
  Diagnostic,
  Limits,
  LuauOptions,
  LuauSnapshot,
  LuauStats,
  ModuleResolver,
  Program,
  RunOptions,
  TickOptions,
} from "./api/types.ts";
