export * from "../abi/builtin-id.ts";
export * from "./chunk.ts";
export { decode } from "./decode.ts";
export { looksLikeBytecode } from "./detect.ts";
export { disassemble } from "./disassemble.ts";
export { encode } from "./encode.ts";
export * from "./errors.ts";
export * from "./flow.ts";
export {
  MAX_RECORD_FIELDS,
  MAX_VERSION,
  MIN_VERSION,
  packImport,
  RECORD_NAME_PREFIX,
  TYPE_HINT_OPTIONAL,
  TypeHint,
  TypesVersion,
} from "./format.ts";
export * from "./instruction.ts";
export * from "../abi/op.ts";
export * from "./opcodes.ts";
export * from "./register-set.ts";
