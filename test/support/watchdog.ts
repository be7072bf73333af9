import { Script } from "node:vm";

const CALL = new Script("action()");

/** Throws if `action` hangs, in JavaScript or in wasm. Each use starts a thread, so give it much work. */
export function withWatchdog(seconds, action) {
  return CALL.runInNewContext({ action }, { timeout: 1000 * seconds });
}
