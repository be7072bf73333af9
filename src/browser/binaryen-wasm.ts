/** The build makes binaryen call this. Bundlers know this form of URL, and copy the file. */
export async function readBinaryenWasm(): Promise<ArrayBuffer> {
  const url = new URL("./binaryen.wasm", import.meta.url);
  const response = await fetch(url).catch((cause: unknown) => {
    throw new Error(`${url.href} could not be fetched`, { cause });
  });
  if (!response.ok) throw new Error(`${url.href} gave status ${response.status}`);
  return response.arrayBuffer();
}
