// In `luau-jit/bundled-jit`, the build puts this in the place of `generated/binaryen-binary.ts`.

/** Deflated, in base 64. */
declare const BINARYEN: string;

const deflated = new Blob([Uint8Array.from(atob(BINARYEN), (byte) => byte.charCodeAt(0))]);
const inflating = deflated.stream().pipeThrough(new DecompressionStream("deflate"));
const bytes = await new Response(inflating).arrayBuffer();

export const compileModule = (): WebAssembly.Module => new WebAssembly.Module(bytes);
