// Node 20 has no Zstandard. This library cannot read a frame that does not give its size, as Lune's do not,
// so `compression.ts` reads with another.

import { Zstd } from "@hpcc-js/wasm-zstd";

/** The levels above it need hundreds of megabytes. */
const DEFAULT_LEVEL = 19;

export async function compress(contents: Uint8Array, level = DEFAULT_LEVEL): Promise<Uint8Array> {
  const zstd = await Zstd.load();
  return zstd.compress(contents, Math.max(zstd.minCLevel(), Math.min(level, zstd.maxCLevel())));
}
