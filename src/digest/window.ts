// Read by wasm code as well as by TypeScript.

/** How much of a message the module takes at a time: whole blocks, which fit in one page of memory. */
export const WINDOW_BYTES = 32_768;
