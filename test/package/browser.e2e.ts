import { spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, existsSync, mkdtempSync, readFileSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { extname, join } from "node:path";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { launchChromium, openPage } from "../browser/chromium.ts";
import { launchFirefox } from "../browser/firefox.ts";
import { host } from "../support/hosts.ts";
import { esbuild, webpack } from "./bundlers.ts";
import { SCRIPTS } from "./scripts.ts";
import {
  execute,
  HOT_FUNCTION,
  installedApp,
  pack,
  PLAIN_SCRIPT,
  project,
  ROOT,
  scratchFolder,
  TOUR,
} from "./support.ts";

const VITE_VERSIONS = [8, 7];
const VITE = "node_modules/vite/bin/vite.js";
const CONTENT_TYPES = { ".html": "text/html", ".js": "text/javascript" };
const COMPILER_FILES = /binaryen|browser-worker/;
/** Firefox's own note in the console, which Playwright takes for an error of the page's. */
const BLOCKED_WORKER = /blocked a worker script|^Loading Worker .* was blocked/;
const WARNING = "luau-jit runs without its JIT";

const scratch = scratchFolder();
const plainApp = installedApp();
const appFor = (version) => join(scratch, `vite${version}`);
const VITE_BUILD = join(appFor(VITE_VERSIONS[0]), "dist");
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
});

/** Vite's own server, until the running test ends. */
async function serveDevelopment(app) {
  const env = { ...process.env, NODE_ENV: undefined, NO_COLOR: "1" };
  const vite = spawn(process.execPath, [VITE, "--host", "127.0.0.1", "--port", "0"], {
    cwd: app,
    env,
  });
  onTestFinished(async () => {
    if (vite.kill()) await once(vite, "exit");
  });
  let output = "";
  for (const stream of [vite.stdout, vite.stderr]) stream.on("data", (text) => (output += text));
  const address = /http:\/\/127\.0\.0\.1:\d+\//;
  await expect.poll(() => output).toMatch(address);
  return address.exec(output)[0];
}

/** A plain file server, until the running test ends. */
async function serveFolder(folder, { headers = {}, missing = /$^/ } = {}) {
  const server = createServer(({ url }, response) => {
    const path = url === "/" ? "/index.html" : url;
    if (missing.test(path) || !existsSync(join(folder, path))) return response.writeHead(404).end();
    const type = CONTENT_TYPES[extname(path)] ?? "application/octet-stream";
    response.writeHead(200, { "content-type": type, ...headers });
    response.end(readFileSync(join(folder, path)));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close().closeAllConnections());
  return `http://127.0.0.1:${server.address().port}/`;
}

async function visit(url) {
  const { page, errors, warnings, requests } = await openPage(browser, url);
  onTestFinished(() => expect(errors.filter((error) => !BLOCKED_WORKER.test(error))).toEqual([]));
  return {
    job: (name, argument) => page.evaluate(([n, a]) => globalThis.job[n](a), [name, argument]),
    reload: () => ((requests.length = 0), page.reload()),
    warnings: () => warnings.filter((text) => text.includes(WARNING)),
    compilerFiles: () => requests.filter((request) => COMPILER_FILES.test(request)),
  };
}

function testPage(serve) {
  test("the compiler is downloaded only once something is to be compiled", async () => {
    const { job, compilerFiles, warnings } = await visit(await serve());
    expect(await job("plainScript")).toEqual(PLAIN_SCRIPT);
    expect(compilerFiles()).toEqual([]);
    expect(await job("hotFunction")).toEqual(HOT_FUNCTION);
    expect(compilerFiles()).toContainEqual(expect.stringMatching(/binaryen.*\.wasm/));
    expect(warnings()).toEqual([]);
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

function testCache() {
  async function visitAgainAndAgain() {
    const { job, reload, compilerFiles } = await visit(await serveFolder(VITE_BUILD));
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
}

function testServersInTheWay() {
  const serveBuild = (options) => serveFolder(VITE_BUILD, options);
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
    await expect(job("plainScript")).rejects.toThrow(/Content Security Policy|CSP/i);
  });

  test.each([
    ["workers are forbidden", policy("worker-src 'none'"), /worker did not start/],
    ["the worker may not fetch", policy("connect-src 'none'"), /binaryen.*\.wasm/],
    ["the worker is missing", { missing: /browser-worker/ }, /worker did not start/],
    ["binaryen is missing", { missing: /binaryen/ }, /binaryen.*\.wasm.*404/],
  ])("the interpreter carries on and says why when %s", async (_, server, reason) => {
    const { job, warnings } = await visit(await serveBuild(server));
    expect(await job("hotFunction")).toEqual({
      result: HOT_FUNCTION.result,
      compiledFunctions: 0,
      reasons: [expect.stringMatching(reason)],
    });
    await job("hotFunction");
    expect(warnings()).toEqual([expect.stringMatching(reason)]);
  });
}

async function serveWithoutBundler() {
  const headers = { "access-control-allow-origin": "*" };
  const cdn = await serveFolder(join(plainApp, "node_modules/luau-jit"), { headers });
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
}

async function serveBundle(bundler, source, options) {
  const folder = mkdtempSync(join(scratch, "bundle-"));
  cpSync(join(plainApp, "index.html"), join(folder, "index.html"));
  writeFileSync(join(plainApp, "entry.js"), source);
  await bundler(plainApp, "entry.js", join(folder, "page.js"), options);
  return serveFolder(folder);
}

function useBrowser(launch) {
  beforeAll(async () => void (browser = await launch()));
  afterAll(() => browser?.close());
}

describe.each([
  [host("Chromium"), launchChromium],
  [host("Firefox"), launchFirefox],
])("%s", (_, launch) => {
  useBrowser(launch);

  describe("with no bundler, and the package on another origin", () =>
    testPage(serveWithoutBundler));
  describe("with a cache", testCache);
  describe("behind a server that gets in the way", testServersInTheWay);

  test("what leans on the host works", async () => {
    const { job } = await visit(await serveFolder(VITE_BUILD));
    expect(await job("tour")).toEqual(TOUR);
  });

  test.runIf(launch === launchFirefox)(
    "its engine runs the language's scripts compiled",
    async () => {
      const { job } = await visit(await serveFolder(VITE_BUILD));
      expect(await job("compiledScripts", SCRIPTS.sources)).toEqual(SCRIPTS.report);
    },
  );

  describe.each(["esm", "iife"])(`${host("esbuild, for browsers")}, as %s`, (format) => {
    const visitBundle = async (source) => visit(await serveBundle(esbuild, source, { format }));

    test("one line gives it the JIT", async () => {
      const { job } = await visitBundle(`import "luau-jit/bundled-jit"; import "./page.js";`);
      expect(await job("hotFunction")).toEqual(HOT_FUNCTION);
    });

    test("without the line it warns, and interprets", async () => {
      const { job, warnings } = await visitBundle(`import "./page.js";`);
      expect(await job("hotFunction")).toMatchObject({ result: HOT_FUNCTION.result });
      expect(warnings()).toEqual([expect.stringContaining('import "luau-jit/bundled-jit"')]);
    });
  });
});

describe("bundled", () => {
  useBrowser(launchChromium);

  describe.each(VITE_VERSIONS)(`${host("Vite 7 and 8")}: %i`, (version) => {
    describe("in development", () => testPage(() => serveDevelopment(appFor(version))));
    describe("built", () => testPage(() => serveFolder(join(appFor(version), "dist"))));
  });

  test.each(["page.js", "page.cjs"])(
    `${host("webpack 5, for browsers")}, from %s`,
    async (entry) => {
      const { job } = await visit(await serveBundle(webpack, `import "./${entry}";`));
      expect(await job("hotFunction")).toEqual(HOT_FUNCTION);
    },
  );

  test("a bundler with conditions of its own gives `require` the code for browsers", async () => {
    const source = `import "luau-jit/bundled-jit"; import "./page.cjs";`;
    const { job } = await visit(await serveBundle(esbuild, source, { conditions: ["own"] }));
    expect(await job("hotFunction")).toEqual(HOT_FUNCTION);
  });
});
