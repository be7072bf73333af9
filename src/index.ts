export { LuauError, type LuauErrorKind } from "./vm/error.ts";
export { Luau, type LuauOptions } from "./vm/luau.ts";
export { compile, disassemble, type CompileOptions, type Program } from "./vm/tools.ts";
