import { joinBytes } from "./bytes.ts";
import type { Rewindable } from "./rewinding.ts";
import { bytesToString } from "./values/strings.ts";

const LINE_FEED = 0x0a;

/** Gives the host each `print` whole, although that writes what it has before it calls a `__tostring`. */
export class Lines implements Rewindable<Uint8Array | undefined> {
  readonly #print: (text: string) => void;
  #unfinished: Uint8Array | undefined = undefined;

  constructor(print: (text: string) => void) {
    this.#print = print;
  }

  write(bytes: Uint8Array): void {
    const print = this.#print;
    const line = this.#unfinished ? joinBytes(this.#unfinished, bytes) : bytes;
    const isWhole = line.at(-1) === LINE_FEED;
    this.#unfinished = isWhole ? undefined : line.slice();
    if (isWhole) print(bytesToString(line.subarray(0, -1)));
  }

  save(): Uint8Array | undefined {
    return this.#unfinished;
  }

  restore(saved: Uint8Array | undefined): void {
    this.#unfinished = saved;
  }
}
