// Compiles `src/digest/wasm` into `src/generated`.

import { compileAssembly, unlessCurrent, writeBinary } from "./assembly.mjs";

const INPUTS = { folders: ["src/digest"], files: ["scripts/build-digest.mjs"] };

export function buildDigest() {
  return unlessCurrent("digest-stamp", INPUTS, async () => {
    const { SourceTransform } = await import("./core-transform.mjs");
    const transform = new SourceTransform("src/digest/wasm/");
    writeBinary("digest", await compileAssembly("src/digest/wasm/main.ts", transform, []));
  });
}
