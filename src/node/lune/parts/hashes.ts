import { createHash, createHmac } from "node:crypto";
import { blake3 } from "@noble/hashes/blake3";
import { hmac as hmacWith } from "@noble/hashes/hmac";
import { bytesToHex } from "@noble/hashes/utils";
import type { Argument } from "../arguments.ts";

const SIZES = [224, 256, 384, 512];
const ALGORITHMS = [
  "md5",
  "sha1",
  ...SIZES.map((size) => `sha${size}`),
  ...SIZES.map((size) => `sha3-${size}`),
  "blake3",
];

export function hash(algorithm: Argument, message: Uint8Array): string {
  const name = nameOf(algorithm);
  if (name === "blake3") return bytesToHex(blake3(message));
  return createHash(name).update(message).digest("hex");
}

export function hmac(algorithm: Argument, message: Uint8Array, secret: Uint8Array): string {
  const name = nameOf(algorithm);
  if (name === "blake3") return bytesToHex(hmacWith(blake3 as never, secret, message));
  return createHmac(name, secret).update(message).digest("hex");
}

/** Lune also takes `sha2-256` and `sha3_256`. */
function nameOf(algorithm: Argument): string {
  const name = algorithm.string().toLowerCase().replace("_", "-").replace("sha2-", "sha");
  return ALGORITHMS.includes(name) ? name : algorithm.choice(ALGORITHMS);
}
