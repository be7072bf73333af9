import { constants as limits } from "node:buffer";
import * as zlib from "node:zlib";
import { decompress as decompressZstd } from "fzstd";
import { compressLz4, decompressLz4 } from "../lz4.ts";

type Format = "brotli" | "gzip" | "lz4" | "zlib";

const { BROTLI_MAX_QUALITY, BROTLI_PARAM_QUALITY, Z_BEST_COMPRESSION } = zlib.constants;
/** No more can pass to a script as a string. */
const LIMIT = { maxOutputLength: limits.MAX_STRING_LENGTH };

/** As in Lune, the level is by default the highest, and LZ4 has none. */
export function compress(format: Format, contents: Uint8Array, level = Infinity): Uint8Array {
  const upTo = (highest: number): number => Math.max(0, Math.min(level, highest));
  if (format === "lz4") return compressLz4(Buffer.from(contents));
  if (format === "brotli") {
    const params = { [BROTLI_PARAM_QUALITY]: upTo(BROTLI_MAX_QUALITY) };
    return zlib.brotliCompressSync(contents, { params });
  }
  const deflate = format === "gzip" ? zlib.gzipSync : zlib.deflateSync;
  return deflate(contents, { level: upTo(Z_BEST_COMPRESSION) });
}

export function decompress(format: Format | "zstd", data: Uint8Array): Uint8Array {
  if (data.length === 0) throw new Error("unexpected end of file");
  if (format === "zstd") return decompressZstd(data);
  if (format === "lz4") return decompressLz4(Buffer.from(data), LIMIT.maxOutputLength);
  if (format === "brotli") return zlib.brotliDecompressSync(data, LIMIT);
  return (format === "gzip" ? zlib.gunzipSync : zlib.inflateSync)(data, LIMIT);
}
