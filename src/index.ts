import { BUILT_INS } from "./modules/index.ts";
import { useBuiltIns } from "./vm/api/options.ts";

useBuiltIns(BUILT_INS);

export { check } from "./vm/api/check.ts";
export { LuauError, type LuauErrorKind } from "./vm/api/error.ts";
export {
  LuauBuffer,
  LuauHandle,
  LuauRecord,
  LuauTable,
  type LuauFunction,
} from "./vm/api/handles.ts";
export { Luau } from "./vm/api/luau.ts";
export { Tuple, Vector } from "./vm/api/plain-values.ts";
export { bytesToString, stringToBytes } from "./vm/api/strings.ts";
export { compile, disassemble } from "./vm/api/tools.ts";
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
} from "./vm/api/types.ts";
