import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { run } from "../../support/run.ts";

test("the manual's example prints what it says", async () => {
  const manual = readFileSync(new URL("../../../docs/datetime.md", import.meta.url), "utf8");
  const [, source] = /^```luau\n(.*?)^```/ms.exec(manual);
  const lines = Array.from(source.matchAll(/--> (.*\n)/g), ([, line]) => line);
  expect(await run(source)).toMatchObject({ output: lines.join(""), error: undefined });
});
