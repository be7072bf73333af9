// How much source inlining and unrolling may still go over again. Each step is small, but steps
// multiply: five short functions that each call the next nine times make 59,049 copies of the last.
// Once the allowance is spent, calls and loops are compiled as they are written.

import { sourceLength } from "../source";
import { Span } from "../syntax/span";

const BASE_BYTES = 4 * 1024 * 1024;
const BYTES_PER_SOURCE_BYTE = 32;

let bytesLeft = 0;

export function resetAllowance(): void {
  bytesLeft = BASE_BYTES + BYTES_PER_SOURCE_BYTE * sourceLength;
}

/** Pays for copies of `body`, or returns false. */
export function spendAllowance(body: Span, copies: i32): bool {
  const bytes = (body.end - body.start + 1) * copies;
  if (bytes > bytesLeft) return false;
  bytesLeft -= bytes;
  return true;
}
