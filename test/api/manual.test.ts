import { test } from "vitest";
import { examplesIn, expectExampleToHold } from "../support/examples.ts";

const PAGES = [
  "README.md",
  "docs/embedding.md",
  "docs/command.md",
  "docs/built-programs.md",
  "docs/game-servers.md",
  "docs/rollback.md",
];

test.each(PAGES.flatMap(examplesIn))("the example at %s", expectExampleToHold);
