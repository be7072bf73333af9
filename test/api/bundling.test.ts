// The library is a script inside `dist/index.js`, with a code cache beside it that a bundler leaves behind.

import { build } from "esbuild";
import { join } from "node:path";
import { expect, test } from "vitest";
import { command, succeeded } from "../cli/support.ts";
import { temporaryFolder } from "../support/folders.ts";

const PROGRAM = `
  import { Luau, LuauError } from "./dist/index.js";
  import { fileModules } from "./dist/node.js";
  const vm = Luau.createSync({ resolveModule: fileModules({ root: "." }) });
  vm.run("print(require('./m'), #...)", { args: [new Map([[1, 1]])] });
  try {
    vm.run("require('./absent')");
  } catch (error) {
    console.log(error instanceof LuauError, error instanceof Error);
  }`;
const PRINTED = succeeded("module\t1\ntrue true\n");

async function bundled(format, file) {
  const cwd = temporaryFolder({ "m.luau": "return 'module'" });
  const stdin = { contents: PROGRAM, resolveDir: "." };
  const outfile = join(cwd, file);
  await build({
    stdin,
    outfile,
    format,
    bundle: true,
    minify: true,
    platform: "node",
    logLevel: "error",
  });
  return { cwd, program: [process.execPath] };
}

test.each([
  ["esm", "app.mjs"],
  ["cjs", "app.cjs"],
])("it runs from a bundle in the format %s", async (format, file) => {
  expect(command([file], await bundled(format, file))).toEqual(PRINTED);
});

test("in another context, as under some test runners, it has that context's classes", async () => {
  const launcher = `require("node:vm").runInNewContext(require("node:fs").readFileSync("app.cjs", "utf8"),
    { require, process, console, Buffer, Uint8Array, TextEncoder, TextDecoder, URL, performance, queueMicrotask })`;
  expect(command(["-e", launcher], await bundled("cjs", "app.cjs"))).toEqual(PRINTED);
});
