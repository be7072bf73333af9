import { execFile } from "node:child_process";
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { temporaryFolder } from "../support/folders.ts";
import { command, COMMAND, succeeded } from "./support.ts";

const FILES = {
  "game.luau": `--!native
    local step, x = require("./step"), 1
    for i = 1, 3e5 do x = step(x, i) end
    print(x)`,
  "step.luau": "--!native\nreturn function(x, i) return (x * 31 + i) % 65521 end",
};
const PRINTED = "26965\n";
const LONG = { timeout: 100_000, interval: 50 };

/** A folder with the files, and the command as it runs there with a cache in `kept`. */
function project(files = FILES) {
  const cwd = temporaryFolder(files);
  const folder = join(cwd, "kept");
  const run = (words, options) =>
    command(words, { cwd, env: { LUAU_JIT_CACHE: folder }, ...options });
  function statsOf(words, options) {
    const { status, stdout, stderr } = run(["--stats", ...words], options);
    expect({ status, stdout }).toEqual({ status: 0, stdout: PRINTED });
    return JSON.parse(stderr);
  }
  const isFilling = () => readdirSync(folder).some((name) => /\.(orders|filling)$/.test(name));
  return { cwd, folder, run, statsOf, isFilling };
}

test("a second run starts on stored code, and does not load the compiler", () => {
  const { cwd, statsOf } = project();
  expect(statsOf(["--jit-sync", "game.luau"]).compilations).toBeGreaterThan(0);
  writeFileSync(
    join(cwd, "watch.cjs"),
    `const fs = require("node:fs"), { readFileSync } = fs;
    fs.readFileSync = (path, ...rest) => /binaryen|pipeline|front-end/.test(path) ? process.abort() : readFileSync(path, ...rest);
    require("node:worker_threads").Worker = function () { process.abort(); };`,
  );
  const program = [process.execPath, "-r", "./watch.cjs", COMMAND];
  for (const words of [["game.luau"], ["--jit-sync", "game.luau"]]) {
    const { compilations, storedCodeUses } = statsOf(words, { program });
    expect([compilations, storedCodeUses > 0]).toEqual([0, true]);
  }
});

test("a program that ends before its code arrives has it after a few runs", async () => {
  const { statsOf, isFilling } = project();
  for (let run = 0; run < 2; run++) statsOf(["game.luau"]);
  await expect.poll(isFilling, LONG).toBe(false);
  expect(statsOf(["game.luau"]).storedCodeUses).toBeGreaterThan(0);
  await expect.poll(isFilling, LONG).toBe(false);
});

test("so has one in a host that never disposes of its VM", async () => {
  const entry = (name) => JSON.stringify(new URL(`../../dist/${name}`, import.meta.url));
  const { run, isFilling } = project({
    ...FILES,
    "host.mjs": `import { Luau } from ${entry("index.js")};
      import { fileCache, fileModules, scriptFile } from ${entry("node.js")};
      const vm = await Luau.create({ cache: fileCache("kept"), resolveModule: fileModules({ root: "." }) });
      vm.run(scriptFile("game.luau").source, { name: "game.luau" });
      console.log(vm.stats().storedCodeUses > 0);`,
  });
  const runHost = () => run(["host.mjs"], { program: [process.execPath] });
  expect(runHost()).toEqual(succeeded(`${PRINTED}false\n`));
  runHost();
  await expect.poll(isFilling, LONG).toBe(false);
  expect(runHost()).toEqual(succeeded(`${PRINTED}true\n`));
  await expect.poll(isFilling, LONG).toBe(false);
});

test("many processes share it", async () => {
  const { cwd, folder, statsOf } = project();
  const env = { ...process.env, LUAU_JIT_CACHE: folder };
  const runs = Array.from({ length: 8 }, () =>
    promisify(execFile)(process.execPath, [COMMAND, "--jit-sync", "game.luau"], { cwd, env }),
  );
  expect(await Promise.all(runs)).toEqual(Array(8).fill({ stdout: PRINTED, stderr: "" }));
  statsOf(["--jit-sync", "game.luau"]);
  expect(statsOf(["--jit-sync", "game.luau"]).compilations).toBe(0);
  expect(readdirSync(folder).filter((name) => name.endsWith(".draft"))).toEqual([]);
});

test.runIf(process.platform !== "win32")("a disk that takes no more fails no run", () => {
  const { folder, statsOf } = project();
  // Past this limit of 512 bytes a write is cut short, and the next one fails.
  const program = [
    "sh",
    "-c",
    'trap "" XFSZ; ulimit -f 1; exec "$@"',
    "sh",
    process.execPath,
    COMMAND,
  ];
  for (let run = 0; run < 2; run++) statsOf(["--jit-sync", "game.luau"], { program });
  expect(readdirSync(folder).filter((name) => name.endsWith(".draft"))).toEqual([]);
  statsOf(["--jit-sync", "game.luau"]);
  expect(statsOf(["--jit-sync", "game.luau"]).compilations).toBe(0);
});

test("--no-cache and LUAU_JIT_CACHE=off neither read nor write it", () => {
  const { cwd, folder, run, statsOf } = project();
  const off = { env: { LUAU_JIT_CACHE: "off", XDG_CACHE_HOME: folder } };
  statsOf(["--no-cache", "game.luau"]);
  statsOf(["game.luau"], off);
  expect(readdirSync(cwd).sort()).toEqual(Object.keys(FILES));
  statsOf(["--jit-sync", "game.luau"]);
  expect(statsOf(["--no-cache", "--jit-sync", "game.luau"]).storedCodeUses).toBe(0);
  expect(run(["cache"], off)).toEqual(succeeded("The cache is off.\n"));
});

test("cache shows its place and size, and cache clear empties it", () => {
  const { folder, run, statsOf } = project();
  const empty = succeeded(`folder: ${folder}\nsize: 0 KB in 0 files, of at most 256 MB\n`);
  expect(run(["cache"])).toEqual(empty);
  statsOf(["--jit-sync", "game.luau"]);
  expect(run(["cache"]).stdout).toMatch(/^size: [1-9]\d* KB in 3 files/m);
  expect(run(["cache", "clear"])).toEqual(empty);
  expect(readdirSync(folder)).toEqual([]);
  expect(run(["cache", "everything"]).status).toBe(2);
});

test.runIf(process.platform === "linux")("its place is the platform's convention", () => {
  const { cwd, run } = project({ "hi.luau": "" });
  run(["hi.luau"], { env: { LUAU_JIT_CACHE: "", XDG_CACHE_HOME: join(cwd, "xdg") } });
  run(["hi.luau"], { env: { LUAU_JIT_CACHE: undefined, XDG_CACHE_HOME: "relative", HOME: cwd } });
  expect(["xdg/luau-jit", ".cache/luau-jit"].map((path) => existsSync(join(cwd, path)))).toEqual([
    true,
    true,
  ]);
});

test("nothing that is typed at the prompt is kept", () => {
  const { folder, run } = project();
  expect(run([], { input: "print('secret')\n" }).stdout).toContain("secret");
  expect(existsSync(folder)).toBe(false);
});

test("it holds no source", () => {
  const { folder, run } = project({ "hi.luau": "-- a remark\nprint(1)" });
  run(["hi.luau"]);
  const contents = readdirSync(folder).map((name) => readFileSync(join(folder, name), "latin1"));
  expect(contents.join()).toContain("print");
  expect(contents.join()).not.toContain("a remark");
});
