// Makes the JIT's copy of binaryen in `src/generated`. The package is ten megabytes of wasm, mostly
// passes and parsers, in a string inside a large wrapper. Lowering only builds a module and writes it
// out, so it gets just that part, already initialised, and calls the C API itself.

import { unlessCurrent, write, writeBinary } from "./assembly.mjs";

const INPUTS = [
  "node_modules/binaryen/package.json",
  "scripts/build-binaryen.mjs",
  "scripts/binaryen/cut.mjs",
  "scripts/binaryen/trace.mjs",
  "scripts/binaryen/usual-paths.mjs",
];

/** What `lower/` may call, less the prefix `Binaryen`. A new kind of expression goes in `trace.mjs` too. */
// oxfmt-ignore
const FUNCTIONS = [
  "ModuleCreate", "ModuleSetFeatures", "ModuleAllocateAndWrite",
  "ModuleAllocateAndWriteText", "SetMemory", "AddMemoryImport", "AddTable", "AddTableImport",
  "AddGlobalImport", "AddFunctionImport", "AddFunction", "AddFunctionExport", "TypeCreate",
  "LiteralInt32", "LiteralInt64", "LiteralFloat32", "LiteralFloat64", "Const", "LocalGet", "LocalSet",
  "AddGlobal", "GlobalGet", "GlobalSet", "Load", "Store", "Unary", "Binary", "Select", "SIMDExtract", "SIMDReplace",
  "SIMDShuffle", "Block", "BlockAppendChild", "Loop", "If", "Break", "Return", "Unreachable", "Call",
  "ReturnCall", "CallIndirect", "malloc",
];
const TYPES = ["none", "i32", "i64", "f32", "f64", "v128", "funcref"];
const OPERATOR_FAMILIES = ["i32", "i64", "f32", "f64", "v128", "i32x4", "i64x2", "f32x4", "f64x2"];
/** How the wrapper builds an operator: the C function, and the name of its constant. */
const OPERATOR_CALL = /_Binaryen(Unary|Binary|SIMDExtract|SIMDReplace)\([\w$]+,[\w$]+\.(\w+),/;

export function buildBinaryen() {
  return unlessCurrent("binaryen-stamp", { folders: [], files: INPUTS }, async () => {
    const { default: binaryen } = await import("binaryen");
    const { cutBinaryen } = await import("./binaryen/cut.mjs");
    const { wasm, pages } = await cutBinaryen(FUNCTIONS);
    writeBinary("binaryen", wasm);
    write("binaryen.ts", describe(binaryen, pages));
  });
}

function describe(binaryen, pages) {
  const module = new binaryen.Module();
  const operators = OPERATOR_FAMILIES.flatMap((family) => operatorsIn(family, module[family]));
  module.dispose();
  const types = Object.fromEntries(TYPES.map((name) => [name, binaryen[name]]));
  const table = operators.map(([name, kind, constant]) => [name, [kind, binaryen[constant]]]);
  return `export type BinaryenFunction = ${FUNCTIONS.map((name) => `"${name}"`).join(" | ")};
export const BINARYEN_TYPES = ${JSON.stringify(types)} as const;
export const BINARYEN_PAGES = ${pages};
export const FEATURES = ${binaryen.Features.SIMD128 | binaryen.Features.TailCall};
export const SIZE_OF_LITERAL = ${binaryen._BinaryenSizeofLiteral()};
export const BINARYEN_OPERATORS: Record<string, readonly [builder: BinaryenFunction, code: number]> =
  ${JSON.stringify(Object.fromEntries(table))};
`;
}

/** The wrapper nests some, as in `f64.convert_s.i32`. */
function operatorsIn(name, builder) {
  if (typeof builder === "object")
    return Object.entries(builder).flatMap(([key, inner]) => operatorsIn(`${name}.${key}`, inner));
  const call = OPERATOR_CALL.exec(builder);
  return call ? [[name, call[1], call[2]]] : [];
}
