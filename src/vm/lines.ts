import { joinBytes } from "./bytes.ts";
import type { Rewindable } from "./rewinding.ts";
import { bytesToString } from "./values/strings.ts";

const LINE_FEED = 0x0a;

/** Gives the host each `print` whole, although that writes what it has before it calls a `__tostring`. */
export class Lines implements Rewindable<Uint8Array | undefined> {
  readonly #print: (text: string) => void;
  readonly #maxBytes: number;
  #unfinished: Uint8Array | undefined = undefined;

  /** An unfinished line of more than `maxBytes` is printed as it is. */
  constructor(print: (text: string) => void, maxBytes: number) {
    this.#maxBytes = maxBytes;
    this.#print = print;
  }

  write(bytes: Uint8Array): void {
    const print = this.#print;
    const line = this.#unfinished ? joinBytes(this.#unfinished, bytes) : bytes;
    const isWhole = line.at(-1) === LINE_FEED;
    const waits = !isWhole && line.length <= this.#maxBytes;
    this.#unfinished = waits ? line.slice() : undefined;
    if (!waits) print(bytesToString(isWhole ? line.subarray(0, -1) : line));
  }

  save(): Uint8Array | undefined {
    return this.#unfinished;
  }

  restore(saved: Uint8Array | undefined): void {
    this.#unfinished = saved;
  }
}
