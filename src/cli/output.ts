import { fstatSync } from "node:fs";
import { stringToBytes } from "../index.ts";
import { errorCode, STDERR, STDOUT, writeAll } from "./descriptors.ts";
import { describeSystemError } from "./errors.ts";

const BUFFER_SIZE = 64 * 1024;
/** How long output may wait while a script computes, so that progress shows through a pipe. */
const MAX_DELAY_MS = 50;

/** Standard output takes no more, which ends the command. */
export class OutputError extends Error {
  override readonly name = "OutputError";
  /** The reader has seen enough, as `head` does. That is nobody's fault. */
  readonly isClosedPipe: boolean;

  constructor(cause: unknown) {
    super(`Error writing to standard output: ${describeSystemError(cause)}`, { cause });
    this.isClosedPipe = errorCode(cause) === "EPIPE" || errorCode(cause) === "ECONNRESET";
  }
}

type Sinks = Readonly<Record<"stdout" | "stderr", (bytes: Uint8Array) => void>>;

/** Standard output and standard error, kept in order. Only output to a file or a pipe is buffered. */
export class Output {
  /** Writes to standard error at once. */
  readonly complain: Sinks["stderr"];
  readonly #send: Sinks["stdout"];
  #buffer: Uint8Array;
  #length = 0;
  #flushedAt = 0;

  /** `sinks` stand in for the process's own. */
  constructor(sinks?: Sinks) {
    this.complain = sinks?.stderr ?? complain;
    this.#send = sinks?.stdout ?? send;
    this.#buffer = new Uint8Array(sinks || fstatSync(STDOUT).isCharacterDevice() ? 0 : BUFFER_SIZE);
  }

  write(bytes: Uint8Array): void {
    if (this.#length + bytes.length > this.#buffer.length) this.flush();
    if (bytes.length > this.#buffer.length) return this.#send(bytes);
    this.#buffer.set(bytes, this.#length);
    this.#length += bytes.length;
  }

  print(...text: readonly string[]): void {
    this.write(stringToBytes(text.join("")));
  }

  flush(): void {
    const pending = this.#buffer.subarray(0, this.#length);
    this.#length = 0;
    this.#send(pending);
  }

  stopBuffering(): void {
    this.flush();
    this.#buffer = new Uint8Array();
  }

  flushIfStale(): void {
    if (this.#length === 0 || Date.now() - this.#flushedAt < MAX_DELAY_MS) return;
    this.flush();
    this.#flushedAt = Date.now();
  }

  /** Writes to standard error. */
  report(...message: readonly string[]): void {
    try {
      this.flush();
    } finally {
      this.complain(stringToBytes(message.join("")));
    }
  }
}

function send(bytes: Uint8Array): void {
  try {
    writeAll(STDOUT, bytes);
  } catch (error) {
    throw new OutputError(error);
  }
}

function complain(bytes: Uint8Array): void {
  try {
    writeAll(STDERR, bytes);
  } catch {
    // There is nowhere left to say so.
  }
}
