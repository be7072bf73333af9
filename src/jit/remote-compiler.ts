// A compiler on another thread, whatever kind of thread the host has. `serve.ts` is the other end.

import {
  describeLoadFailure,
  warnOfFailure,
  type Batch,
  type BatchResult,
  type Compiler,
} from "./compiler.ts";
import {
  Assembler,
  splitBatch,
  type BatchOutline,
  type Piece,
  type ResultOutline,
} from "./pieces.ts";

/** To the thread. */
export type Request = Batch | Piece | BatchOutline;

/** From the thread: that it has started, a result for each batch, and why it has ended. */
export type Report =
  | { readonly kind: "started" }
  | { readonly kind: "compiled"; readonly result: BatchResult }
  | Piece
  | ResultOutline
  /** It has been idle for long. A batch that was on its way is lost. */
  | { readonly kind: "retired" }
  | { readonly kind: "failed"; readonly reason: string };

export interface Connection {
  send(request: Request): void;
  /** The oldest report that has not been taken yet. */
  receive(): Report | undefined;
  close(): void;
}

/** Starts a thread, which is to end once it has been idle for `idleMs`. */
export type Connect = (idleMs: number) => Connection;

interface Job {
  readonly batch: Batch;
  readonly onDone: (result: BatchResult) => void;
}

/** A thread holds tens of megabytes. Each one that turns out to be needed again stays twice as long. */
const FIRST_IDLE_MS = 5000;
const MAX_IDLE_MS = 300_000;
/** After one piece, the next waits this long. */
const PIECE_INTERVAL_MS = 1;

/** Has a thread only while there is work for one. If that fails, every unit is refused. */
export class RemoteCompiler implements Compiler {
  failure: string | undefined = undefined;
  readonly #connect: Connect;
  readonly #startDelayMs: number;
  readonly #jobs: Job[] = [];
  #connection: Connection | undefined = undefined;
  #hasStarted = false;
  #outbox: Iterator<Request>[] = [];
  #assembler = new Assembler();
  #restsUntil: number | undefined = undefined;
  /** When a thread was asked for, until there is one. */
  #wantedSince: number | undefined = undefined;
  #idleMs = FIRST_IDLE_MS;

  /**
   * Starting a thread takes milliseconds. So that no tick has to wait for that, it is left to the event
   * loop, unless that has not had a turn for `startDelayMs`.
   */
  constructor(connect: Connect, startDelayMs = 0) {
    this.#connect = connect;
    this.#startDelayMs = startDelayMs;
  }

  get thread(): "stopped" | "running" {
    return this.#connection ? "running" : "stopped";
  }

  isReady(): boolean {
    if (!this.#connection && this.failure === undefined) this.#askForThread();
    return this.#hasStarted;
  }

  submit(batch: Batch, onDone: (result: BatchResult) => void): void {
    this.#jobs.push({ batch, onDone });
    this.#post(batch);
  }

  poll(): void {
    this.#sendDue();
    if (this.#isResting()) return;
    const report = this.#connection?.receive();
    switch (report?.kind) {
      case "started":
        this.#hasStarted = true;
        return this.#jobs.forEach(({ batch }) => this.#post(batch));
      case "compiled":
        return this.#jobs.shift()!.onDone(report.result);
      case "piece":
        this.#assembler.add(report);
        return this.#rest();
      case "outline":
        return this.#jobs.shift()!.onDone(this.#assembler.resultOf(report));
      case "retired":
        this.#idleMs = Math.min(2 * this.#idleMs, MAX_IDLE_MS);
        return this.#disconnect();
      case "failed":
        return this.#fail(report.reason);
    }
    if (!this.#connection && this.#jobs.length > 0) this.#askForThread();
  }

  close(): void {
    this.#stop("the compiler was closed");
  }

  #post(batch: Batch): void {
    this.#outbox.push(batch.travelsInPieces ? splitBatch(batch) : [batch].values());
    this.#sendDue();
  }

  #sendDue(): void {
    while (this.#outbox.length > 0 && !this.#isResting()) {
      const { done, value: request } = this.#outbox[0]!.next();
      if (done) this.#outbox.shift();
      else this.#connection!.send(request);
      if (!done && "items" in request) this.#rest();
    }
  }

  #rest(): void {
    this.#restsUntil = performance.now() + PIECE_INTERVAL_MS;
  }

  #isResting(): boolean {
    if (this.#restsUntil !== undefined && performance.now() >= this.#restsUntil)
      this.#restsUntil = undefined;
    return this.#restsUntil !== undefined;
  }

  #askForThread(): void {
    const now = performance.now();
    if (now - (this.#wantedSince ?? now) >= this.#startDelayMs) return this.#start();
    if (this.#wantedSince !== undefined) return;
    this.#wantedSince = now;
    const timer: number | { unref?(): void } = setTimeout(() => {
      if (this.#wantedSince !== undefined) this.#start();
    });
    if (typeof timer === "object") timer.unref?.();
  }

  #start(): void {
    this.#wantedSince = undefined;
    try {
      this.#connection = this.#connect(this.#idleMs);
    } catch (error) {
      this.#fail(describeLoadFailure(error));
    }
  }

  #disconnect(): void {
    this.#connection?.close();
    this.#connection = this.#wantedSince = undefined;
    this.#hasStarted = false;
    this.#outbox = [];
    this.#assembler = new Assembler();
  }

  #fail(reason: string): void {
    this.#stop(reason);
    warnOfFailure(reason);
  }

  #stop(reason: string): void {
    const refusal = (this.failure ??= reason);
    this.#disconnect();
    for (const { batch, onDone } of this.#jobs.splice(0)) {
      const units = batch.units.map(() => ({ refusal }));
      onDone({ module: undefined, units, wat: undefined, milliseconds: 0 });
    }
  }
}
