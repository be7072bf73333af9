// binaryen comes as one module with ten megabytes of wasm in a string, and parsing that string is
// most of the time it takes to load. So `dist` gets the wasm as a file, and the rest as code.

import { copyFileSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";
import { runInNewContext } from "node:vm";

const PACKAGE = "node_modules/binaryen";
/** The call that turns the string into bytes, up to the magic number that the string opens with. */
const DECODING_CALL = /[\w$]+\((?=`\\0asm)/;

/** Writes the wasm and its licence to `folder`, and returns the code around it. */
export function splitBinaryen(folder) {
  const source = readFileSync(`${PACKAGE}/index.js`, "utf8");
  const call = DECODING_CALL.exec(source);
  if (!call) throw new Error("binaryen no longer holds its wasm where the build looks for it.");
  const start = call.index + call[0].length;
  let end = start + 1;
  while (end < source.length && source[end] !== "`") end += source[end] === "\\" ? 2 : 1;

  const wasm = Buffer.from(runInNewContext(source.slice(start, end + 1)), "latin1");
  if (!WebAssembly.validate(wasm)) throw new Error("binaryen's wasm is encoded in a new way.");
  mkdirSync(folder, { recursive: true });
  writeFileSync(`${folder}/binaryen.wasm`, wasm);
  copyFileSync(`${PACKAGE}/LICENSE`, `${folder}/binaryen.LICENSE`);
  return `${source.slice(0, call.index)}readBinaryenWasm(${source.slice(end + 1)}`;
}

/** An esbuild plugin that puts `code` in binaryen's place. The module `reader` gets it its wasm. */
export function binaryenPlugin(code, reader) {
  const contents = `import { readBinaryenWasm } from ${JSON.stringify(resolve(reader))};\n${code}`;
  return {
    name: "binaryen",
    setup(plugin) {
      const namespace = "binaryen";
      plugin.onResolve({ filter: /^binaryen$/ }, () => ({ path: "index.js", namespace }));
      plugin.onLoad({ filter: /./, namespace }, () => ({ contents, resolveDir: "." }));
      if (plugin.initialOptions.platform !== "browser") return;

      // binaryen imports this only under Node, but a user's bundler would warn of it.
      plugin.onResolve({ filter: /^node:module$/, namespace }, ({ path }) => ({
        path,
        namespace: "empty",
      }));
      plugin.onLoad({ filter: /./, namespace: "empty" }, () => ({ contents: "" }));
    },
  };
}
