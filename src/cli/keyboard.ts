// While a script runs, Node cannot deliver a signal or a key. The REPL keeps the terminal raw, so
// Ctrl-C is a byte there, which can be looked for without waiting.

import { closeSync, constants, openSync, readSync } from "node:fs";

const CONTROL_C = 0x03;
const POLL_MS = 20;
const READ_SIZE = 4096;

export interface Keyboard {
  poll(): void;
  close(): void;
}

/** Until it is closed, `poll` calls `interrupt` when Ctrl-C has been pressed. */
export function watchForInterrupt(interrupt: () => void): Keyboard {
  let terminal: number;
  try {
    terminal = openSync("/dev/tty", constants.O_RDONLY | constants.O_NONBLOCK);
  } catch {
    // The next best thing is to let Ctrl-C end the process.
    process.stdin.setRawMode(false);
    return { poll() {}, close: () => process.stdin.setRawMode(true) };
  }

  let typedAhead: Uint8Array[] = [];
  let polledAt = Date.now();
  return {
    poll() {
      if (Date.now() - polledAt < POLL_MS) return;
      polledAt = Date.now();
      const keys = readKeys(terminal);
      if (keys.length > 0) typedAhead.push(keys);
      if (!keys.includes(CONTROL_C)) return;
      typedAhead = [];
      interrupt();
    },
    close() {
      closeSync(terminal);
      const keys = Buffer.concat(typedAhead);
      if (keys.length > 0) process.nextTick(() => process.stdin.unshift(keys));
    },
  };
}

function readKeys(terminal: number): Uint8Array {
  const buffer = new Uint8Array(READ_SIZE);
  try {
    return buffer.subarray(0, readSync(terminal, buffer));
  } catch {
    // Nothing has been typed.
    return new Uint8Array();
  }
}
