import { readFileSync } from "node:fs";
import { createServer } from "vite";
import { afterAll, beforeAll, expect, test } from "vitest";
import { Luau } from "../../dist/index.js";
import { replay } from "../rollback/replay.js";
import { finish, setUp } from "../saves/game.ts";
import { optionsFor } from "../saves/scenarios.ts";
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

test("a save goes from Node to Chromium and back", async () => {
  const sample = [...readFileSync("test/saves/sample.v1.save")];
  const { page, errors } = await openPage(browser, server.resolvedUrls.local[0]);
  const played = await page.evaluate((bytes) => globalThis.takeOver(bytes), sample);
  const lines = JSON.parse(played.lines);
  const vm = setUp(await Luau.create(optionsFor(lines)));
  const handles = vm.restore(Uint8Array.from(played.bytes));
  expect(finish(vm, handles, lines)).toBe(readFileSync("test/saves/sample.v1.expected", "utf8"));
  expect(errors).toEqual([]);
});
