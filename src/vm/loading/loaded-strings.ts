import type { Chunk } from "../../decoder/index.ts";
import { ChunkCache } from "./chunk-cache.ts";

/** Apart from the host's programs, which no script may push out of their cache. */
export const loadedStrings = new ChunkCache(1_000_000);

/** So many bytes of code count as much as one of source. */
const CODE_BYTES_PER_BYTE = 16;

/** For a chunk that has got code, and may be in that cache. */
export function weighLoadedString(chunk: Chunk, codeBytes: number): void {
  loadedStrings.addWeight(chunk, codeBytes / CODE_BYTES_PER_BYTE);
}
