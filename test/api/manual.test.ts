import { test } from "vitest";
import * as built from "../../dist/index.js";
import { examplesIn, expectExampleToHold, expectToHoldWith } from "../support/examples.ts";

const PAGES = [
  "README.md",
  "docs/embedding.md",
  "docs/classes.md",
  "docs/data.md",
  "docs/command.md",
  "docs/coverage.md",
  "docs/json.md",
  "docs/game-servers.md",
  "docs/rollback.md",
  "docs/saves.md",
  "docs/reloading.md",
];

test.each(PAGES.flatMap(examplesIn))("the example at %s", expectExampleToHold);

// It needs the compiler, which only the built package has beside it.
test.each(examplesIn("docs/built-programs.md"))("the example at %s", (_, code) =>
  expectToHoldWith({ ...built }, code),
);
