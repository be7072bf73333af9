// The VMs' end of the worker. Mail is taken by the event loop, at a script's interrupts, or by waiting for it.

import {
  MessageChannel,
  receiveMessageOnPort,
  Worker,
  type MessagePort,
} from "node:worker_threads";
import { Signal, type Endpoint, type Incoming, type Outgoing, type WorkerData } from "./mail.ts";

/** The build defines it, as the script of `worker.ts`. */
declare const WORKER_SOURCE: string;

/** How long the last messages may take to go out. */
const CLOSING_MS = 500;

export class Mailbox {
  readonly #worker: Worker;
  readonly #port: MessagePort;
  readonly #signals = new Int32Array(
    new SharedArrayBuffer(Signal.Count * Int32Array.BYTES_PER_ELEMENT),
  );
  readonly #take: (mail: Incoming) => void;

  constructor(endpoint: Endpoint | undefined, take: (mail: Incoming) => void) {
    const { port1, port2 } = new MessageChannel();
    this.#port = port1;
    this.#take = take;
    this.#worker = new Worker(`(${WORKER_SOURCE})({ require })`, {
      eval: true,
      workerData: { port: port2, signals: this.#signals, endpoint } satisfies WorkerData,
      transferList: [port2],
      // The host's flags are for its own code, and piping would make the process open its own streams.
      execArgv: [],
      stdout: true,
      stderr: true,
    });
    this.#worker.on("error", ({ message }) => take({ kind: "failed", reason: message }));
    this.#worker.unref();
    port1.on("message", take);
  }

  /** From now on the process may end although there could be more mail. */
  unref(): void {
    this.#port.unref();
  }

  send(mail: Outgoing): void {
    this.#port.postMessage(mail);
  }

  /** Takes what has come. */
  poll(): void {
    if (Atomics.exchange(this.#signals, Signal.HasMail, 0) === 0) return;
    while (this.#takeNext());
  }

  /** Blocks the thread, and takes mail, until `isDone`. */
  waitUntil(isDone: () => boolean): void {
    while (!isDone()) {
      Atomics.store(this.#signals, Signal.HasMail, 0);
      if (!this.#takeNext()) Atomics.wait(this.#signals, Signal.HasMail, 0);
    }
    // More may have come with the last.
    Atomics.store(this.#signals, Signal.HasMail, 1);
  }

  /** For one that listens. The port is free when this returns. */
  close(): void {
    this.send({ kind: "end" });
    Atomics.wait(this.#signals, Signal.HasClosed, 0, CLOSING_MS);
    this.terminate();
  }

  terminate(): void {
    this.#port.close();
    void this.#worker.terminate();
  }

  #takeNext(): boolean {
    const received = receiveMessageOnPort(this.#port);
    if (received) this.#take(received.message as Incoming);
    return received !== undefined;
  }
}
