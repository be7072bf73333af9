// The debugger's script, which `node/debugger.ts` loads on first use.

export { Adapter } from "./adapter.ts";
export { Server } from "./server.ts";
