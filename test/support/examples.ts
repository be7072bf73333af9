// Runs the JavaScript examples of a Markdown page. What each logs stands in its `//=>` comments.

import { readFileSync } from "node:fs";
import { format } from "node:util";
import { expect, onTestFinished, vi } from "vitest";
import * as library from "../../src/index.ts";
import * as node from "../../src/node/index.ts";

const AsyncFunction = (async () => {}).constructor;
const API = { ...library, ...node };

/** `[place, code]` for each. `page` is a path from the project's root. */
export function examplesIn(page) {
  const text = readFileSync(new URL(`../../${page}`, import.meta.url), "utf8");
  return Array.from(text.matchAll(/^```js\n(.*?)^```/gms), ({ 1: code, index }) => [
    `${page}:${text.slice(0, index).split("\n").length}`,
    code,
  ]);
}

export function expectExampleToHold(_place, code) {
  return expectToHoldWith(API, code);
}

export async function expectToHoldWith(api, code) {
  const logged = [];
  const spy = vi
    .spyOn(console, "log")
    .mockImplementation((...args) => logged.push(format(...args)));
  onTestFinished(() => spy.mockRestore());
  // As the manual says, examples that create no VM have one.
  const preamble = code.includes("const vm =") ? "" : "const vm = await Luau.create();";
  const body = code.replace(/^import .* from "luau-jit(\/node)?";$/gm, "");
  await new AsyncFunction(...Object.keys(api), preamble + body)(...Object.values(api));
  expect(logged).not.toEqual([]);
  expect(logged).toEqual([...code.matchAll(/\/\/=> (.*)/g)].map(([, text]) => text));
}
