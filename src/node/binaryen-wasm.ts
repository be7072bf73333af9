import { readFileSync } from "node:fs";

/** The build makes binaryen call this, and puts the file beside the bundle that holds it. */
export function readBinaryenWasm(): Uint8Array {
  return readFileSync(new URL("./binaryen.wasm", import.meta.url));
}
