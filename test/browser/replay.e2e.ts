import { createServer } from "vite";
import { afterAll, beforeAll, expect, test } from "vitest";
import { Luau } from "../../dist/index.js";
import { replay } from "../rollback/replay.js";
import { launchChromium, openPage } from "./chromium.ts";

let server;
let browser;

beforeAll(async () => {
  server = await createServer({
    root: "test/browser/replay",
    logLevel: "warn",
    server: { port: 0 },
  });
  await server.listen();
  browser = await launchChromium();
});

afterAll(async () => {
  await browser?.close();
  await server?.close();
});

test("a replay in Chromium gives Node's results and steps, in either tier", async () => {
  const { lines } = await replay((options) => Luau.create({ ...options, jit: "off" }));
  const { page, errors } = await openPage(browser, server.resolvedUrls.local[0]);
  const replayWith = (...args) => page.evaluate((list) => globalThis.replayWith(...list), args);

  expect(await replayWith("off", 0)).toEqual({ lines, compiledFunctions: 0 });
  for (const firstCompiledTick of [0, 49, 130]) {
    const compiled = await replayWith("flagged", firstCompiledTick);
    expect(compiled.lines).toEqual(lines);
    expect(compiled.compiledFunctions).toBeGreaterThan(0);
  }
  expect(errors).toEqual([]);
});
