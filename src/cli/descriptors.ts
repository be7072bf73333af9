// Blocking input and output. A script never returns to the event loop, so Node's streams would hold
// all that it printed until it ended.

import { readSync, writeSync } from "node:fs";

export const STDIN = 0;
export const STDOUT = 1;
export const STDERR = 2;

const READ_SIZE = 64 * 1024;
const RETRY_MS = 2;

export function errorCode(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code;
}

export function writeAll(descriptor: number, bytes: Uint8Array): void {
  for (let offset = 0; offset < bytes.length;) {
    offset += whenReady(() => writeSync(descriptor, bytes, offset));
  }
}

export function readAll(descriptor: number): Uint8Array {
  const pieces: Uint8Array[] = [];
  const buffer = Buffer.allocUnsafe(READ_SIZE);
  for (let length; (length = whenReady(() => readSync(descriptor, buffer))) > 0;) {
    pieces.push(Buffer.from(buffer.subarray(0, length)));
  }
  return Buffer.concat(pieces);
}

/** Any process that shares a pipe or a terminal can make it non-blocking. */
function whenReady(transfer: () => number): number {
  while (true) {
    try {
      return transfer();
    } catch (error) {
      // This is how Windows ends a pipe.
      if (errorCode(error) === "EOF") return 0;
      if (errorCode(error) !== "EAGAIN") throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, RETRY_MS);
    }
  }
}
