// The core is in the bundle as text, so that a user's bundler has no file to find.

import { CORE_BASE64 } from "../generated/core-base64.ts";

export function readCoreBinary(): Uint8Array<ArrayBuffer> {
  if (typeof Buffer !== "undefined") return Buffer.from(CORE_BASE64, "base64");
  return Uint8Array.from(atob(CORE_BASE64), (character) => character.charCodeAt(0));
}
