// Runs each example of the manual. What it logs stands in its `//=>` comments.

import { readFileSync } from "node:fs";
import { format } from "node:util";
import { expect, onTestFinished, test, vi } from "vitest";
import * as api from "../../src/index.ts";

const AsyncFunction = (async () => {}).constructor;
const PAGES = ["../README.md", "embedding.md", "game-servers.md", "rollback.md"];
const read = (page) => readFileSync(new URL(`../../docs/${page}`, import.meta.url), "utf8");
const manual = read("embedding.md");
const examples = PAGES.flatMap((page) =>
  [...read(page).matchAll(/^```js\n(.*?)^```/gms)].map(({ 1: code, index, input }) => [
    `${page}:${input.slice(0, index).split("\n").length}`,
    code,
  ]),
);

test.each(examples)("the example at %s", async (_, code) => {
  const logged = [];
  const spy = vi
    .spyOn(console, "log")
    .mockImplementation((...args) => logged.push(format(...args)));
  onTestFinished(() => spy.mockRestore());
  // As the manual says, examples that create no VM have one.
  const preamble = code.includes("const vm =") ? "" : "const vm = await Luau.create();";
  const body = code.replace(/^import .* from "luau-jit";$/m, "");
  await new AsyncFunction(...Object.keys(api), preamble + body)(...Object.values(api));
  expect(logged).not.toEqual([]);
  expect(logged).toEqual([...code.matchAll(/\/\/=> (.*)/g)].map(([, text]) => text));
});

test("the manual names every export", () => {
  for (const name of Object.keys(api)) expect(manual).toContain(name);
});
