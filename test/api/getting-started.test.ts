// Follows the page as a reader would, with the built package.

import { mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { join, resolve } from "node:path";
import { expect, test } from "vitest";
import { COMMAND, command, succeeded } from "../cli/support.ts";
import { temporaryFolder } from "../support/folders.ts";

const page = readFileSync("docs/getting-started.md", "utf8");
const listings = page.matchAll(/^```(?:js|luau)\n((?:--|\/\/) (\S+)\n.*?)^```/gms);
const files = Object.fromEntries(Array.from(listings, ([, code, path]) => [path, code]));
const runs = page.matchAll(/^```console\n\$ (.*?)\n(.*?)^```/gms);

test.each(Array.from(runs, (match) => match.slice(1)))("%s", (line, output) => {
  const cwd = temporaryFolder(files);
  mkdirSync(join(cwd, "node_modules"));
  symlinkSync(resolve("."), join(cwd, "node_modules/luau-jit"), "junction");
  const [, ...words] = line.split(" ").map((word) => (word === "luau-jit" ? COMMAND : word));
  expect(command(words, { cwd, program: [process.execPath] })).toEqual(succeeded(output));
});
