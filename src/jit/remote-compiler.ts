// A compiler on another thread, whatever kind of thread the host has.

import { describeLoadFailure, type Batch, type BatchResult, type Compiler } from "./compiler.ts";

/** From the thread: first whether it has loaded, then a result for each batch or why it stopped. */
export type Report = { readonly failure: string | undefined } | BatchResult;

export interface Connection {
  send(batch: Batch): void;
  /** The oldest report that has not been taken yet. */
  receive(): Report | undefined;
  close(): void;
}

interface Job {
  readonly unitCount: number;
  readonly onDone: (result: BatchResult) => void;
}

/**
 * Starting the thread takes milliseconds from the script, and a core from the engine while that is
 * optimising the interpreter. A script that ends within this long would have gained nothing for it.
 */
const START_DELAY_MS = 100;

/** Starts its thread soon after the first function is hot. If the thread fails, every unit is refused. */
export class RemoteCompiler implements Compiler {
  failure: string | undefined = undefined;
  readonly #connect: () => Connection;
  readonly #jobs: Job[] = [];
  #connection: Connection | undefined = undefined;
  #hasLoaded = false;
  #firstAsked: number | undefined = undefined;

  constructor(connect: () => Connection) {
    this.#connect = connect;
  }

  isReady(): boolean {
    if (this.#firstAsked === undefined) {
      this.#firstAsked = performance.now();
      // If the event loop gets a turn in time, no script has to wait for the start.
      const timer: number | { unref?(): void } = setTimeout(
        () => this.#start(),
        START_DELAY_MS / 2,
      );
      if (typeof timer === "object") timer.unref?.();
    }
    if (!this.#connection && performance.now() - this.#firstAsked >= START_DELAY_MS) this.#start();
    return this.#hasLoaded && this.failure === undefined;
  }

  submit(batch: Batch, onDone: (result: BatchResult) => void): void {
    this.#jobs.push({ unitCount: batch.units.length, onDone });
    this.#connection!.send(batch);
  }

  poll(): void {
    const report = this.#connection?.receive();
    if (!report) return;
    if ("units" in report) this.#jobs.shift()!.onDone(report);
    else if (report.failure === undefined) this.#hasLoaded = true;
    else this.#stop(report.failure);
  }

  close(): void {
    this.#stop("the compiler was closed");
  }

  #start(): void {
    try {
      if (this.failure === undefined) this.#connection ??= this.#connect();
    } catch (error) {
      this.failure = describeLoadFailure(error);
    }
  }

  #stop(reason: string): void {
    const refusal = (this.failure ??= reason);
    this.#connection?.close();
    this.#connection = undefined;
    for (const { unitCount, onDone } of this.#jobs.splice(0)) {
      const units = Array.from({ length: unitCount }, () => ({ refusal }));
      onDone({ module: undefined, units, wat: undefined, milliseconds: 0 });
    }
  }
}
