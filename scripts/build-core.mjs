// Compiles the wasm folders into `src/generated`: the module, and its layout as TypeScript.

import { compileAssembly, unlessCurrent, write, writeBinary } from "./assembly.mjs";
import { mergeData } from "./merge-data.mjs";
import { writeOperandKinds } from "./operand-kinds.mjs";

const INPUTS = {
  folders: ["src/abi", "src/heap", "src/interp", "src/stdlib"],
  files: [
    "src/core.ts",
    "scripts/build-core.mjs",
    "scripts/chain-cases.mjs",
    "scripts/merge-data.mjs",
    "scripts/operand-kinds.mjs",
    "scripts/thread-jumps.mjs",
    "src/decoder/opcodes.ts",
  ],
};
/** Room for the libraries and a small script. Growing is slow, and untouched pages cost nothing. */
const INITIAL_WASM_PAGES = 9;

export function buildCore() {
  return unlessCurrent("stamp", INPUTS, generateCore);
}

async function generateCore() {
  const { binary, structs, signatures } = await compile();
  const exports = instantiate(binary);
  const memory = new Uint8Array(exports.memory.buffer);
  await writeOperandKinds(memory, exports.OPERAND_KINDS.value, structs.OperandKinds);
  // Every VM starts in the same state, so the module's data is that state, and no process compiles the
  // code that leads to it.
  for (const name of ["initialize", "openLibraries"]) exports.table.get(signatures[name].slot)();
  if (memory.length === 0) throw new Error("The libraries do not fit in the core's first pages.");
  const merged = mergeData(binary, memory);
  writeBinary("core", merged);
  write("layout.ts", describeLayout(structs, signatures, readAddresses(exports)));
}

async function compile() {
  const { CoreTransform } = await import("./core-transform.mjs");
  const transform = new CoreTransform("src/heap/");
  const binary = await compileAssembly("src/core.ts", transform, [
    ..."--enable simd,exception-handling --exportTable".split(" "),
    // It warns that JavaScript cannot pass a `v128`. Only compiled code calls those functions.
    "--disableWarning=112",
    `--initialMemory=${INITIAL_WASM_PAGES}`,
  ]);
  return { binary, structs: transform.structs, signatures: transform.signatures };
}

function instantiate(binary) {
  const unusedImports = new Proxy({}, { get: () => new Proxy({}, { get: () => () => 0 }) });
  return new WebAssembly.Instance(new WebAssembly.Module(binary), unusedImports).exports;
}

/** The exported globals are the addresses of static data. */
function readAddresses(exports) {
  const globals = Object.entries(exports).filter(
    ([, value]) => value instanceof WebAssembly.Global,
  );
  return Object.fromEntries(globals.map(([name, global]) => [name, global.value]));
}

function describeLayout(structs, signatures, addresses) {
  const pick = (key) =>
    Object.fromEntries(Object.entries(structs).map(([name, struct]) => [name, struct[key]]));
  return Object.entries({
    Layout: pick("fields"),
    SIZE_OF: pick("size"),
    ADDRESS_OF: addresses,
    CORE_SIGNATURES: signatures,
    // All that a host needs of those: the functions in the order of their slots.
    CORE_FUNCTIONS: Object.keys(signatures),
    FIRST_CORE_SLOT: Object.values(signatures)[0].slot,
  })
    .map(([name, value]) => `export const ${name} = ${JSON.stringify(value)} as const;\n`)
    .join("");
}
