import { spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { extname, join } from "node:path";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { launchChromium, openPage } from "../browser/chromium.ts";
import {
  execute,
  HOT_FUNCTION,
  pack,
  PLAIN_SCRIPT,
  project,
  ROOT,
  scratchFolder,
} from "./support.ts";

const VITE_VERSIONS = [8, 7];
const VITE = "node_modules/vite/bin/vite.js";
const CONTENT_TYPES = { ".html": "text/html", ".js": "text/javascript" };
const COMPILER_FILES = /binaryen|browser-worker/;

const scratch = scratchFolder();
const appFor = (version) => join(scratch, `vite${version}`);
const SUM = `--!native
  local function sum(count, step)
    local total = 0
    for i = 1, count do total += step end
    return total
  end
  local count, step = ...
  return sum(count or 5000, step or 1)`;
let browser, built;

beforeAll(async () => {
  const tarball = await pack(scratch);
  for (const version of VITE_VERSIONS) {
    await project(appFor(version), tarball, `vite@${version}`);
    await execute(appFor(version), process.execPath, VITE, "build");
  }
  writeFileSync(join(scratch, "sum.luau"), SUM);
  await execute(
    scratch,
    process.execPath,
    join(ROOT, "dist/cli.cjs"),
    "build",
    "sum.luau",
    "-o",
    "sum.wasm",
  );
  built = [...readFileSync(join(scratch, "sum.wasm"))];
  browser = await launchChromium();
});
afterAll(() => browser?.close());

/** Vite's own server, until the running test ends. */
async function serveDevelopment(app) {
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

/** A plain file server, until the running test ends. */
async function serveFolder(folder, { headers = {}, missing = /$^/ } = {}) {
  const server = createServer(({ url }, response) => {
    const path = url === "/" ? "/index.html" : url;
    if (missing.test(path)) return response.writeHead(404).end();
    const type = CONTENT_TYPES[extname(path)] ?? "application/octet-stream";
    response.writeHead(200, { "content-type": type, ...headers });
    response.end(readFileSync(join(folder, path)));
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
    reload: () => ((requests.length = 0), page.reload()),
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

  test("one long synchronous call of a built program has its code, and downloads no compiler", async () => {
    const { job, compilerFiles } = await visit(await serve());
    for (const [step, failsGuards] of [
      [2, false],
      ["2", true],
    ]) {
      expect(await job("builtProgram", { bytes: built, step })).toEqual({
        result: [6e6, failsGuards],
        compiledFunctions: 1,
        reasons: [],
      });
    }
    expect(compilerFiles()).toEqual([]);
  });

  test("one long async script gets its code", async () => {
    const { job } = await visit(await serve());
    expect(await job("longScript", "runAsync")).toMatchObject({ compiledFunctions: 1 });
  });
}

describe.each(VITE_VERSIONS)("Vite %i", (version) => {
  describe("in development", () => testPage(() => serveDevelopment(appFor(version))));
  describe("built", () => testPage(() => serveFolder(join(appFor(version), "dist"))));
});

const app = appFor(VITE_VERSIONS[0]);

describe("no bundler, with the package on another origin", () =>
  testPage(async () => {
    const headers = { "access-control-allow-origin": "*" };
    const cdn = await serveFolder(join(app, "node_modules/luau-jit"), { headers });
    const map = JSON.stringify({
      imports: {
        "luau-jit": `${cdn}dist/browser.js`,
        "luau-jit/browser": `${cdn}dist/browser-cache.js`,
      },
    });
    const folder = join(scratch, "plain");
    cpSync(join(ROOT, "test/package/app"), folder, { recursive: true });
    const html = readFileSync(join(folder, "index.html"), "utf8");
    const mapped = html.replace("<script", `<script type="importmap">${map}</script>$&`);
    writeFileSync(join(folder, "index.html"), mapped);
    return serveFolder(folder);
  }));

describe("with a cache", () => {
  async function visitAgainAndAgain() {
    const { job, reload, compilerFiles } = await visit(await serveFolder(join(app, "dist")));
    return async (name, argument) => (
      await reload(),
      [await job(name, argument), compilerFiles().length > 0]
    );
  }
  const [COMPILED, STORED] = [
    [[21_000, false], true],
    [[21_000, true], false],
  ];

  test("a second visit has its code at once, and downloads no compiler", async () => {
    const visitFor = await visitAgainAndAgain();
    expect(await visitFor("cachedFunction")).toEqual(COMPILED);
    expect(await visitFor("cachedFunction")).toEqual(STORED);
    await visitFor("clearCache");
    expect(await visitFor("cachedFunction")).toEqual(COMPILED);
  });

  test("what does not fit is not kept", async () => {
    const visitFor = await visitAgainAndAgain();
    for (let count = 0; count < 2; count++)
      expect(await visitFor("cachedFunction", 1000)).toEqual(COMPILED);
  });
});

describe("a server that gets in the way", () => {
  const serveBuild = (options) => serveFolder(join(app, "dist"), options);
  const policy = (text) => ({ headers: { "content-security-policy": text } });

  test("a strict content security policy needs only to allow wasm", async () => {
    const strict = policy(
      "default-src 'self'; img-src data:; script-src 'self' 'wasm-unsafe-eval'",
    );
    const { job } = await visit(await serveBuild(strict));
    expect(await job("hotFunction")).toEqual(HOT_FUNCTION);
  });

  test("a policy that forbids wasm is named when a VM is created", async () => {
    const { job } = await visit(await serveBuild(policy("script-src 'self'")));
    await expect(job("plainScript")).rejects.toThrow(/Content Security Policy/i);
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
