// Lune's own tests, as they are in the checkout that LUNE_SRC names.

import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { command } from "../cli/support.ts";
import { temporaryFolder } from "../support/folders.ts";

const { LUNE_SRC } = process.env;
const LISTED = /(?<=: ")(fs|process|serde|stdio|task|require|globals)\/[^"]+/g;
/** Those that need these are never started, so none reaches the network. */
const MISSING_LIBRARY = /@lune\/(net|luau|regex|roblox)/;

const read = (path) => readFileSync(join(LUNE_SRC, path), "utf8");
const scripts = (LUNE_SRC ? read("crates/lune/src/tests.rs").match(LISTED) : [])
  .map((name) => `tests/${name}.luau`)
  .filter((path) => !MISSING_LIBRARY.test(read(path)));

test.runIf(LUNE_SRC)("Lune's tests pass", () => {
  const cwd = temporaryFolder();
  for (const name of ["tests", ".luaurc", ".gitignore", "Cargo.toml"]) {
    cpSync(join(LUNE_SRC, name), join(cwd, name), { recursive: true });
  }
  const failures = scripts
    .map((path) => ({ path, ...command(["--lune", path, "Foo", "Bar"], { cwd }) }))
    .filter(({ status }) => status !== 0);
  expect(scripts).not.toEqual([]);
  expect(failures).toEqual([]);
});
