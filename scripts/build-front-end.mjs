// Compiles `src/compiler/wasm` into `src/generated`: the module, and the layout of its syntax tree.

import { compileAssembly, unlessCurrent, write, writeBinary } from "./assembly.mjs";

const ENTRY = "src/compiler/wasm/main";
const ARENA = "src/compiler/wasm/support/arena";
const INPUTS = {
  folders: ["src/abi", "src/compiler/wasm"],
  files: [
    "src/compiler/limits.ts",
    "src/heap/characters.ts",
    "scripts/build-front-end.mjs",
    "scripts/front-end-transform.mjs",
  ],
};
/** Enough for a module of a few thousand lines. Growing is slow, and untouched pages cost nothing. */
const INITIAL_WASM_PAGES = 64;

export function buildFrontEnd() {
  return unlessCurrent("front-end-stamp", INPUTS, async () => {
    const { FrontEndTransform } = await import("./front-end-transform.mjs");
    const transform = new FrontEndTransform("src/compiler/wasm/");
    const binary = await compileAssembly(`${ENTRY}.ts`, transform, [
      ..."--enable simd".split(" "),
      ...`--use __alloc=${ARENA}/allocate --use __new=${ARENA}/allocateString`.split(" "),
      `--initialMemory=${INITIAL_WASM_PAGES}`,
    ]);
    const offsets = Object.entries(transform.structs).map(([name, { fields }]) => [
      name.replace(/<.*/, ""),
      Object.fromEntries(Object.entries(fields).map(([field, { offset }]) => [field, offset])),
    ]);
    writeBinary("front-end", binary);
    write(
      "tree-layout.ts",
      `export const OFFSETS = ${JSON.stringify(Object.fromEntries(offsets))};\n`,
    );
  });
}
