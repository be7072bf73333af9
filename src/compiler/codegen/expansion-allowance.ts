import type { Span } from "../syntax/tree.ts";

const BASE_BYTES = 4 * 1024 * 1024;
const BYTES_PER_SOURCE_BYTE = 32;

/**
 * How much source inlining and unrolling may still go over again. Each step is small, but steps
 * multiply: five short functions that each call the next nine times make 59,049 copies of the last.
 * Once the allowance is spent, calls and loops are compiled as they are written.
 */
export class ExpansionAllowance {
  private bytesLeft: number;

  constructor(sourceLength: number) {
    this.bytesLeft = BASE_BYTES + BYTES_PER_SOURCE_BYTE * sourceLength;
  }

  /** Pays for copies of `body`, or returns false. */
  spend({ start, end }: Span, copies: number): boolean {
    const bytes = (end - start + 1) * copies;
    if (bytes > this.bytesLeft) return false;
    this.bytesLeft -= bytes;
    return true;
  }
}
