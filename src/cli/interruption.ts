// Ctrl-C, for a run that has something to write first. Node hears of a signal only in its event loop, or through
// the watchdog of a script that runs with `breakOnSigint`.

import { once } from "node:events";
import { createContext, Script } from "node:vm";
import { errorCode } from "./descriptors.ts";
import type { Stretch } from "./pacing.ts";
import type { Session } from "./session.ts";

/** Ctrl-C, which is how a game's loop ends. The VM cannot run again then. */
export class Interruption extends Error {}

export interface Signals {
  /** It throws an `Interruption`. */
  readonly stretch: Stretch;
  close(): Promise<void>;
}

/** A worker's whole program. It lets the watchdog go after one signal, so a second ends the process. */
const SENTRY = `
  const { parentPort, workerData: flag } = require("node:worker_threads");
  const wait = () => (parentPort.postMessage("ready"), Atomics.wait(flag, 0, 0));
  try {
    require("node:vm").runInNewContext("wait()", { wait }, { breakOnSigint: true });
  } catch {
    Atomics.store(flag, 0, 1);
  }`;

/** The work `hasGaps` if the event loop runs between its stretches. */
export async function catchSignals(session: Session, hasGaps: boolean): Promise<Signals> {
  return hasGaps ? catchInWorker(session) : catchInOneStretch();
}

function catchInOneStretch(): Signals {
  const stretch: Stretch = (action) => {
    const options = { breakOnSigint: true, displayErrors: false };
    try {
      return new Script("action()").runInContext(createContext({ action }), options);
    } catch (error) {
      throw errorCode(error) === "ERR_SCRIPT_EXECUTION_INTERRUPTED" ? new Interruption() : error;
    }
  };
  return { stretch, close: async () => {} };
}

/** To hand the signal back and forth between a watchdog and the event loop would lose it, so one watchdog stays. */
async function catchInWorker(session: Session): Promise<Signals> {
  const { Worker } = await import("node:worker_threads");
  const flag = new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT));
  const worker = new Worker(SENTRY, { eval: true, workerData: flag, execArgv: [] });
  await once(worker, "message");
  const hasCome = (): boolean => Atomics.load(flag, 0) !== 0;
  session.watch = () => hasCome() && session.vm.abort(new Interruption());
  return {
    stretch(action) {
      if (hasCome()) throw new Interruption();
      return action();
    },
    async close() {
      session.watch = undefined;
      await worker.terminate();
    },
  };
}
