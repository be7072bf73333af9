// The one hash, for names that no two contents share and for checksums: the first half of BLAKE2b-512.
// It is our own wasm, since browsers hash only asynchronously, and Node takes milliseconds to load `crypto`.

import { compileModule } from "../generated/digest-binary.ts";
import { WINDOW_BYTES } from "./window.ts";

export const DIGEST_BYTES = 32;

/** See `wasm/main.ts`. */
interface Exports {
  readonly memory: WebAssembly.Memory;
  readonly WINDOW: WebAssembly.Global;
  readonly STATE: WebAssembly.Global;
  begin(): void;
  absorb(size: number, isLast: boolean): void;
}

const encoder = new TextEncoder();
let hasher: { exports: Exports; window: Uint8Array; state: Uint8Array } | undefined;

function instantiate(): NonNullable<typeof hasher> {
  const exports = new WebAssembly.Instance(compileModule()).exports as unknown as Exports;
  const { buffer } = exports.memory;
  return {
    exports,
    window: new Uint8Array(buffer, exports.WINDOW.value, WINDOW_BYTES),
    state: new Uint8Array(buffer, exports.STATE.value, DIGEST_BYTES),
  };
}

/** Of the pieces end to end. Text counts as its UTF-8. */
export function digest(...pieces: readonly (Uint8Array | string)[]): Uint8Array {
  const { exports, window, state } = (hasher ??= instantiate());
  let filled = 0;
  exports.begin();
  for (const piece of pieces) {
    const bytes = typeof piece === "string" ? encoder.encode(piece) : piece;
    for (let start = 0; start < bytes.length;) {
      if (filled === WINDOW_BYTES) {
        exports.absorb(filled, false);
        filled = 0;
      }
      const part = bytes.subarray(start, start + WINDOW_BYTES - filled);
      window.set(part, filled);
      filled += part.length;
      start += part.length;
    }
  }
  exports.absorb(filled, true);
  return state.slice();
}

export function hexDigest(...pieces: readonly (Uint8Array | string)[]): string {
  const bytes = digest(...pieces);
  let text = "";
  for (let index = 0; index < DIGEST_BYTES; index++)
    text += (0x100 + bytes[index]!).toString(16).slice(1);
  return text;
}

/** Whether `bytes` begin with the digest of the pieces. */
export function isDigestOf(
  bytes: Uint8Array,
  ...pieces: readonly (Uint8Array | string)[]
): boolean {
  return digest(...pieces).every((byte, index) => byte === bytes[index]);
}
