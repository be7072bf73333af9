import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { extname, join } from "node:path";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { launchChromium, openPage } from "../browser/chromium.ts";
import { execute, HOT_FUNCTION, pack, PLAIN_SCRIPT, project, scratchFolder } from "./support.ts";

const VITE = "node_modules/vite/bin/vite.js";
const CONTENT_TYPES = { ".html": "text/html", ".js": "text/javascript" };
const COMPILER_FILES = /binaryen|browser-worker/;

const scratch = scratchFolder();
const app = join(scratch, "app");
let browser;

beforeAll(async () => {
  await project(app, await pack(scratch), "vite@8");
  browser = await launchChromium();
});
afterAll(() => browser?.close());

/** Vite's own server, until the running test ends. */
async function serveDevelopment() {
  const env = { ...process.env, NODE_ENV: undefined, NO_COLOR: "1" };
  const vite = spawn(process.execPath, [VITE, "--port", "0"], { cwd: app, env });
  onTestFinished(async () => {
    if (vite.kill()) await once(vite, "exit");
  });
  let output = "";
  for (const stream of [vite.stdout, vite.stderr]) stream.on("data", (text) => (output += text));
  const address = /http:\/\/localhost:\d+\//;
  await expect.poll(() => output).toMatch(address);
  return address.exec(output)[0];
}

/** A plain file server for what Vite built, until the running test ends. */
async function serveBuild({ headers = {}, missing = /$^/ } = {}) {
  const server = createServer(({ url }, response) => {
    const path = url === "/" ? "/index.html" : url;
    if (missing.test(path)) return response.writeHead(404).end();
    const type = CONTENT_TYPES[extname(path)] ?? "application/octet-stream";
    response.writeHead(200, { "content-type": type, ...headers });
    response.end(readFileSync(join(app, "dist", path)));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close().closeAllConnections());
  return `http://127.0.0.1:${server.address().port}/`;
}

async function visit(url) {
  const { page, errors, requests } = await openPage(browser, url);
  onTestFinished(() => expect(errors).toEqual([]));
  return {
    job: (name, argument) => page.evaluate(([n, a]) => globalThis.job[n](a), [name, argument]),
    compilerFiles: () => requests.filter((request) => COMPILER_FILES.test(request)),
  };
}

function testPage(serve) {
  test("the compiler is downloaded only once something is to be compiled", async () => {
    const { job, compilerFiles } = await visit(await serve());
    expect(await job("plainScript")).toEqual(PLAIN_SCRIPT);
    expect(compilerFiles()).toEqual([]);
    expect(await job("hotFunction")).toEqual(HOT_FUNCTION);
    expect(compilerFiles()).toContainEqual(expect.stringMatching(/binaryen.*\.wasm/));
  });

  test("one long async script gets its code", async () => {
    const { job } = await visit(await serve());
    expect(await job("longScript", "runAsync")).toMatchObject({ compiledFunctions: 1 });
  });
}

describe("vite", () => testPage(serveDevelopment));

describe("vite build", () => {
  beforeAll(() => execute(app, process.execPath, VITE, "build"));

  testPage(serveBuild);

  const policy = (text) => ({ headers: { "content-security-policy": text } });

  test("a strict content security policy needs only to allow wasm", async () => {
    const strict = policy("default-src 'self'; img-src data:; script-src 'self' 'wasm-unsafe-eval'");
    const { job } = await visit(await serveBuild(strict));
    expect(await job("hotFunction")).toEqual(HOT_FUNCTION);
  });

  test.each([
    ["workers are forbidden", policy("worker-src 'none'"), /worker did not start/],
    ["the worker may not fetch", policy("connect-src 'none'"), /binaryen.*\.wasm/],
    ["the worker is missing", { missing: /browser-worker/ }, /worker did not start/],
    ["binaryen is missing", { missing: /binaryen/ }, /binaryen.*\.wasm.*404/],
  ])("the interpreter carries on and says why when %s", async (_, server, reason) => {
    const { job } = await visit(await serveBuild(server));
    expect(await job("hotFunction")).toEqual({
      result: HOT_FUNCTION.result,
      compiledFunctions: 0,
      reasons: [expect.stringMatching(reason)],
    });
  });
});
