// An entry of a cache is a log: a chunk, and then each wasm module that has been compiled for it. A frame is
// a length, a checksum and a payload. So any process can add to an entry without reading it, and a frame
// that is cut or damaged spoils none before it.

import { digest, DIGEST_BYTES, isDigestOf } from "../../digest/index.ts";
import type { BatchResult } from "../compile/batch.ts";
import { concatenate, packParts, viewOf } from "./parts.ts";
import { writeUnits, type CompiledDraft, type PortableDraft } from "./unit-format.ts";

const LENGTH_BYTES = 4;
const HEADER_BYTES = LENGTH_BYTES + DIGEST_BYTES;

/** The checksum covers the key, so that no entry passes for another. */
export function frameOf(key: string, payload: Uint8Array): Uint8Array {
  const length = new Uint8Array(LENGTH_BYTES);
  viewOf(length).setUint32(0, payload.length, true);
  return concatenate([length, digest(key, payload), payload]);
}

export interface Frame {
  readonly whole: Uint8Array;
  readonly payload: Uint8Array;
}

/** The one that the bytes begin with, if it is sound. */
export function readFrame(key: string, bytes: Uint8Array): Frame | undefined {
  if (bytes.length < HEADER_BYTES) return undefined;
  const whole = bytes.subarray(0, HEADER_BYTES + viewOf(bytes).getUint32(0, true));
  const payload = whole.subarray(HEADER_BYTES);
  return isDigestOf(whole.subarray(LENGTH_BYTES), key, payload) ? { whole, payload } : undefined;
}

/** What a batch adds to the entry of each chunk that has units in it. A draft that is undefined is left out. */
export function framesOf(
  drafts: readonly (PortableDraft | undefined)[],
  { units, binary = new Uint8Array() }: BatchResult,
): Map<string, Uint8Array> {
  const byKey = new Map<string, CompiledDraft[]>();
  units.forEach((result, position) => {
    const draft = drafts[position];
    if (!draft || ("refusal" in result && !result.isLasting)) return;
    const [key] = draft.chunkIds;
    byKey.set(key!, [...(byKey.get(key!) ?? []), { ...draft, position, result }]);
  });
  return new Map(
    Array.from(byKey, ([key, own]) => [
      key,
      frameOf(key, packParts([binary, writeUnits(own, true)])),
    ]),
  );
}
