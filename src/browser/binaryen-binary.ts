// The build puts this in the place of `generated/binaryen-binary.ts`.

/** Bundlers know this form of URL, and copy the file. */
const url = new URL("./binaryen.wasm", import.meta.url);
const response = await fetch(url).catch((cause: unknown) => {
  throw new Error(`${url.href} could not be fetched`, { cause });
});
if (!response.ok) throw new Error(`${url.href} gave status ${response.status}`);

const bytes = new Uint8Array(await response.arrayBuffer());

export const compileModule = (): WebAssembly.Module => new WebAssembly.Module(bytes);
