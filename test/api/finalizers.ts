import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { sleep } from "./support.ts";

setFlagsFromString("--expose-gc");
export const collectJavaScript = runInNewContext("gc");

/** Finalizers run when the engine pleases. */
export async function eventually(condition) {
  for (let attempt = 0; attempt < 100; attempt++) {
    await sleep(1);
    collectJavaScript();
    if (condition()) return true;
  }
  return false;
}
