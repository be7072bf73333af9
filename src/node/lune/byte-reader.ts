import type { Readable } from "node:stream";
import { bytesToString } from "../../index.ts";
import { describeFailure } from "./system-errors.ts";

const LINE_FEED = 0x0a;

/** How much of a chunk a read wants, if that ends it. */
type Measure = (chunk: Buffer) => number | undefined;

interface Read {
  readonly measure: Measure;
  readonly taken: Buffer[];
  settle(failure: unknown): void;
}

/**
 * Reads a stream for scripts, one read after another. What has arrived already is given without a promise,
 * which would cost the script a tick. The stream flows only while a read is waiting.
 */
export class ByteReader {
  readonly #stream: Readable;
  readonly #chunks: Buffer[] = [];
  readonly #waiting: Read[] = [];
  #hasEnded: boolean;
  #failure: unknown = undefined;

  constructor(stream: Readable) {
    this.#stream = stream;
    this.#hasEnded = stream.readableEnded;
    stream.pause();
    stream.on(
      "data",
      (chunk: Uint8Array) => (this.#chunks.push(Buffer.from(chunk)), this.#serve()),
    );
    stream.on("end", () => this.#end(undefined));
    stream.on("error", (error) => this.#end(describeFailure(error)));
  }

  /** At most `count` bytes, as soon as there are any. It is empty only at the end. */
  some(count: number): string | Promise<string> {
    return this.#read((chunk) => Math.min(chunk.length, count));
  }

  /** With its line feed. */
  line(): string | Promise<string> {
    return this.#read((chunk) => chunk.indexOf(LINE_FEED) + 1 || undefined);
  }

  rest(): string | Promise<string> {
    return this.#read(() => undefined);
  }

  #read(measure: Measure): string | Promise<string> {
    const taken: Buffer[] = [];
    const result = (): string => bytesToString(Buffer.concat(taken));
    if (this.#waiting.length === 0 && this.#fill(measure, taken) && !this.#failure) return result();
    return new Promise<void>((resolve, reject) => {
      const settle = (failure: unknown): void => (failure ? reject(failure) : resolve());
      this.#waiting.push({ measure, taken, settle });
      this.#serve();
    }).then(result);
  }

  /** Gives whether the read is over. */
  #fill(measure: Measure, taken: Buffer[]): boolean {
    for (let chunk; (chunk = this.#chunks.shift());) {
      const length = measure(chunk);
      taken.push(chunk.subarray(0, length));
      if (length === undefined) continue;
      if (length < chunk.length) this.#chunks.unshift(chunk.subarray(length));
      return true;
    }
    return this.#hasEnded;
  }

  #serve(): void {
    const waiting = this.#waiting;
    while (waiting[0] && this.#fill(waiting[0].measure, waiting[0].taken)) {
      waiting.shift()!.settle(this.#failure);
    }
    if (waiting.length > 0) this.#stream.resume();
    else this.#stream.pause();
  }

  #end(failure: unknown): void {
    this.#hasEnded = true;
    this.#failure = failure;
    this.#serve();
  }
}
