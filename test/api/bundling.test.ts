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
/** The event loop gets no turn, and there are two kinds of compiler. */
const HOT_PROGRAM = `
  import { Luau } from "./dist/index.js";
  import { workerCompiler } from "./dist/node.js";
  for (const compiler of [undefined, workerCompiler()]) {
    const vm = Luau.createSync({ jit: "all", compiler });
    const hasFailed = () => /failed/.test(vm.stats().interpreted[0]?.reason);
    vm.globals.set("isSettled", () => vm.stats().compiledLoops > 0 || hasFailed());
    vm.run("repeat for i = 1, 1e5 do x = i end until isSettled()");
    console.log(hasFailed() ? "interpreted" : "compiled");
    compiler?.close();
  }`;

async function bundled(format, file, contents = PROGRAM) {
  const cwd = temporaryFolder({ "m.luau": "return 'module'" });
  const stdin = { contents, resolveDir: "." };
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

test("a bundle that lacks the JIT says so once, even within one long call", async () => {
  expect(command(["app.cjs"], await bundled("cjs", "app.cjs", HOT_PROGRAM))).toEqual({
    ...succeeded("interpreted\ninterpreted\n"),
    stderr: expect.stringMatching(/^luau-jit runs without its JIT.*luau-jit\/bundled-jit.*\n$/),
  });
});

test("a bundle with the JIT's entry compiles, and does not warn", async () => {
  const app = await bundled("cjs", "app.cjs", `import "./dist/bundled-jit.cjs"; ${HOT_PROGRAM}`);
  expect(command(["app.cjs"], app)).toEqual(succeeded("compiled\ncompiled\n"));
});

test("in another context, as under some test runners, it has that context's classes", async () => {
  const launcher = `require("node:vm").runInNewContext(require("node:fs").readFileSync("app.cjs", "utf8"),
    { require, process, console, Buffer, URL, performance, queueMicrotask })`;
  expect(command(["-e", launcher], await bundled("cjs", "app.cjs"))).toEqual(PRINTED);
});
