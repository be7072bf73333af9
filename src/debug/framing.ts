// The protocol's envelope: headers, an empty line, and so many bytes of JSON.
//
// The protocol's own library does not serve here. It takes any headers, so a web page could post requests to a
// host's port; it keeps whatever it is sent, without a bound; and on a fault it ends the process.

import type { DebugProtocol } from "@vscode/debugprotocol";

/** A message, or what was wrong in its place. */
export type Parsed =
  | { readonly message: DebugProtocol.ProtocolMessage }
  | { readonly fault: string };

const END_OF_HEADERS = "\r\n\r\n";
const LENGTH_HEADER = "Content-Length";
const MAX_HEADER_BYTES = 1024;
const MAX_REQUEST_BYTES = 16 * 2 ** 20;
const HEADER = /^([\w-]+): *([ -~]*)$/;

export function frame(message: object): Buffer {
  const body = JSON.stringify(message);
  return Buffer.from(`${LENGTH_HEADER}: ${Buffer.byteLength(body)}${END_OF_HEADERS}${body}`);
}

export class Parser {
  readonly #maxBodyBytes: number;
  #pieces: Buffer[] = [];
  #size = 0;
  /** Of the body that is coming. */
  #length: number | undefined = undefined;
  /** After a fault in the headers, until the next that look right. */
  #isLost = false;

  constructor(maxBodyBytes = MAX_REQUEST_BYTES) {
    this.#maxBodyBytes = maxBodyBytes;
  }

  *take(bytes: Buffer): Generator<Parsed> {
    this.#pieces.push(bytes);
    this.#size += bytes.length;
    while (this.#size >= (this.#length ?? 1)) {
      const pending = this.#pieces.length === 1 ? this.#pieces[0]! : Buffer.concat(this.#pieces);
      const length = this.#length;
      if (length !== undefined) {
        this.#length = undefined;
        this.#keep(pending.subarray(length));
        yield parse(pending.toString("utf8", 0, length));
        continue;
      }
      if (this.#isLost && !this.#findHeaders(pending)) return;
      const fault = this.#readHeaders(Buffer.concat(this.#pieces));
      if (fault) yield { fault };
      else if (this.#length === undefined) return;
    }
  }

  #keep(rest: Buffer): void {
    this.#pieces = [rest];
    this.#size = rest.length;
  }

  #findHeaders(pending: Buffer): boolean {
    const start = pending.indexOf(LENGTH_HEADER);
    this.#keep(pending.subarray(start < 0 ? -LENGTH_HEADER.length : start));
    this.#isLost = start < 0;
    return !this.#isLost;
  }

  /** Gives the fault, if there is one. */
  #readHeaders(pending: Buffer): string | undefined {
    const start = pending.toString("latin1", 0, MAX_HEADER_BYTES);
    const end = start.indexOf(END_OF_HEADERS);
    // What is no header is refused as soon as its line has ended.
    const lines = end < 0 ? start.split(/\r?\n/).slice(0, -1) : start.slice(0, end).split("\r\n");
    const headers = lines.map((line) => HEADER.exec(line));
    if (end < 0 && start.length < MAX_HEADER_BYTES && headers.every(Boolean)) return undefined;
    const value = headers.find(
      (header) => header?.[1]!.toLowerCase() === LENGTH_HEADER.toLowerCase(),
    )?.[2];
    const length =
      end >= 0 && headers.every(Boolean) && /^\d+$/.test(value ?? "") ? Number(value) : undefined;
    this.#isLost = length === undefined || length > this.#maxBodyBytes;
    this.#keep(pending.subarray(this.#isLost ? 1 : end + END_OF_HEADERS.length));
    if (length === undefined) return `a message must begin with ${LENGTH_HEADER}`;
    if (this.#isLost) return `a message may have at most ${this.#maxBodyBytes} bytes`;
    this.#length = length;
    return undefined;
  }
}

function parse(body: string): Parsed {
  try {
    const message = JSON.parse(body);
    const isRequest = message?.type === "request" && typeof message.command === "string";
    const isKnown = isRequest || message?.type === "response" || message?.type === "event";
    if (isKnown && Number.isSafeInteger(message.seq)) return { message };
    return { fault: "a request needs a seq, a type and a command" };
  } catch {
    return { fault: "a message must be JSON" };
  }
}
