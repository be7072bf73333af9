import { execFileSync } from "node:child_process";
import * as fs from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { fileCache } from "../../src/node/index.ts";
import { temporaryFolder } from "../support/folders.ts";
import { PROJECT, runProject } from "./support.ts";

const key = (number) => number.toString(16).padStart(64, "0");
const bytes = (text) => new Uint8Array(Buffer.from(text));
const entryIn = (folder, number) => join(folder, `${key(number)}.entry`);
const isPosix = process.platform !== "win32";

test("it reads what was written and appended, and appends to nothing else", () => {
  const cache = fileCache(join(temporaryFolder(), "a/b"));
  expect(cache.read(key(1))).toBeUndefined();
  expect(fs.existsSync(cache.folder)).toBe(false);
  cache.write(key(1), bytes("one"));
  cache.append(key(1), bytes(" more"));
  cache.append(key(2), bytes("two"));
  expect([cache.read(key(1)), cache.read(key(2))]).toEqual([bytes("one more"), undefined]);
});

test("it is bounded, and what has gone unused for longest goes first", () => {
  const cache = fileCache(temporaryFolder(), { maxBytes: 1e6 });
  const entry = new Uint8Array(50_000);
  for (let number = 0; number < 100; number++) {
    cache.write(key(number), entry);
    fs.utimesSync(entryIn(cache.folder, number), number, number);
    expect(cache.read(key(0))).toEqual(entry);
    expect(cache.status().bytes).toBeLessThanOrEqual(1e6);
  }
  const kept = [1, 50, 90, 99].map((number) => fs.existsSync(entryIn(cache.folder, number)));
  expect(kept).toEqual([false, false, true, true]);
  cache.write(key(100), new Uint8Array(2e6));
  expect(cache.read(key(100))).toBeUndefined();
});

test("neither trimming nor clearing touches the user's own files", () => {
  const own = {
    "notes.txt": "mine".repeat(100_000),
    "a.entry": "",
    "sub/b.orders": "",
    "luau-jit.json": "",
  };
  const cache = fileCache(temporaryFolder(own), { maxBytes: 100_000 });
  for (let number = 0; number < 50; number++) cache.write(key(number), new Uint8Array(5000));
  cache.clear();
  expect(cache.status()).toEqual({ files: 0, bytes: 0, problem: undefined });
  expect(fs.readdirSync(cache.folder).sort()).toEqual([
    "a.entry",
    "luau-jit.json",
    "notes.txt",
    "sub",
  ]);
});

test("a folder that cannot be made fails no run", async () => {
  const folder = temporaryFolder({ file: "" });
  const paths = [join(folder, "file"), join(folder, "file/below")];
  if (process.platform === "linux") paths.push("/proc/absent/cache");
  for (const cache of paths.map((path) => fileCache(path))) {
    expect((await runProject(PROJECT, { cache })).printed).toHaveLength(1);
    expect(cache.status().files).toBe(0);
  }
  expect(fileCache(join(folder, "file")).status().problem).toBe("it is not a folder");
});

test("it is made again if it is removed", () => {
  const cache = fileCache(join(temporaryFolder(), "cache"));
  cache.write(key(1), bytes("one"));
  fs.rmSync(cache.folder, { recursive: true });
  for (const text of ["lost", "two"]) cache.write(key(2), bytes(text));
  expect(cache.read(key(2))).toEqual(bytes("two"));
});

test("it says what is wrong with its arguments", () => {
  expect(() => fileCache()).toThrow("fileCache needs the path of a folder");
  expect(() => fileCache("a", { size: 1 })).toThrow('unknown option "size"');
  expect(() => fileCache("a", { maxBytes: 0 })).toThrow("maxBytes must be a number above zero");
});

describe.runIf(isPosix)("only its owner can write to it:", () => {
  test("it makes its folder and files so", () => {
    const cache = fileCache(join(temporaryFolder(), "cache"));
    cache.write(key(1), bytes("one"));
    const modes = [cache.folder, entryIn(cache.folder, 1)].map(
      (path) => fs.statSync(path).mode & 0o777,
    );
    expect(modes).toEqual([0o700, 0o600]);
  });

  test.each([0o720, 0o702, 0o1777])("a folder of mode %i is neither read nor written", (mode) => {
    const folder = temporaryFolder({ [`${key(1)}.entry`]: "one" });
    fs.chmodSync(folder, mode);
    const cache = fileCache(folder);
    cache.write(key(2), bytes("two"));
    cache.append(key(1), bytes(" more"));
    expect(cache.read(key(1))).toBeUndefined();
    expect(cache.status()).toEqual({ files: 1, bytes: 3, problem: "others can write to it" });
  });

  test.runIf(process.geteuid?.() === 0)("nor is another user's", () => {
    const folder = temporaryFolder({ [`${key(1)}.entry`]: "one" });
    fs.chownSync(folder, 12_345, 12_345);
    expect(fileCache(folder).read(key(1))).toBeUndefined();
  });

  test("an entry is not read if others can write to it, or it is no plain file", () => {
    const folder = temporaryFolder({ [`${key(1)}.entry`]: "one", target: "two" });
    fs.chmodSync(entryIn(folder, 1), 0o666);
    fs.symlinkSync("target", entryIn(folder, 2));
    fs.mkdirSync(entryIn(folder, 3));
    execFileSync("mkfifo", [entryIn(folder, 4)]);
    const cache = fileCache(folder);
    for (const number of [1, 2, 3, 4]) {
      cache.append(key(number), bytes(" more"));
      expect(cache.read(key(number))).toBeUndefined();
    }
    expect(fs.readFileSync(join(folder, "target"), "utf8")).toBe("two");
  });
});
