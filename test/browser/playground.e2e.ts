import { readFileSync } from "node:fs";
import { createServer } from "vite";
import { afterAll, beforeAll, expect, test } from "vitest";
import { launchChromium, openPage } from "./chromium.ts";

let server;
let browser;

beforeAll(async () => {
  server = await createServer({ root: "playground", logLevel: "warn", server: { port: 0 } });
  await server.listen();
  browser = await launchChromium();
});

afterAll(async () => {
  await browser?.close();
  await server?.close();
});

const openPlayground = () => openPage(browser, server.resolvedUrls.local[0]);
const whenIdle = (page) => page.locator('#results[aria-busy="false"]').waitFor();
const printed = (page) => page.textContent("#printed");

async function start(page, source) {
  await page.getByLabel("Luau source").press("ControlOrMeta+a");
  await page.keyboard.insertText(source);
  await page.keyboard.press("ControlOrMeta+Enter");
}

async function run(page, source) {
  await start(page, source);
  await whenIdle(page);
}

async function listing(page, name) {
  await page.getByRole("tab", { name }).click();
  return page.getByLabel(`${name} listing`);
}

test("a script runs in both tiers, and shows its output, bytecode, WebAssembly and times", async () => {
  const { page, errors } = await openPlayground();
  await run(page, "local sum = 0\nfor i = 1, 3e6 do sum += i % 7 end\nprint('sum', sum)");

  expect(await printed(page)).toBe("sum\t8999997\n");
  expect(await page.textContent("#facts")).toMatch(/^1 function compiled in \d+ ms/);
  for (const row of await page.locator("[data-lane]").all()) {
    expect(await row.locator(".time").textContent()).toMatch(/^[\d.]+ ms$/);
    const width = () =>
      row.locator(".track").evaluate((t) => getComputedStyle(t, "::before").width);
    await expect.poll(async () => parseFloat(await width())).toBeGreaterThan(0);
  }
  const bytecode = await listing(page, "Bytecode");
  await expect.poll(() => bytecode.textContent()).toContain("FORNLOOP");
  const wasm = await listing(page, "WebAssembly");
  await expect.poll(() => wasm.textContent()).toMatch(/function \(main\).*\(module/);
  expect(errors).toEqual([]);
});

test("every example that ends is compiled, and prints what the library prints under Node", async () => {
  const { Luau } = await import("luau-jit");
  const { page, errors } = await openPlayground();
  for (const [title, file] of [
    ["Fibonacci", "fibonacci"],
    ["Game of Life", "life"],
    ["Bouncing particles", "particles"],
    ["Mandelbrot set", "mandelbrot"],
  ]) {
    let expected = "";
    const vm = await Luau.create({ jit: "off", print: (text) => (expected += `${text}\n`) });
    vm.run(readFileSync(`playground/examples/${file}.luau`));
    vm.dispose();

    await page.getByLabel("Example").selectOption(title);
    await whenIdle(page);
    expect(await printed(page)).toBe(expected);
    expect(await page.textContent("#facts")).toMatch(/^[1-9]\d* functions? compiled.*same output/);
  }
  expect(errors).toEqual([]);
});

test("runs that print different text are pointed out", async () => {
  const { page } = await openPlayground();
  await run(page, "for i = 1, 1e5 do end\nruns = (runs or 0) + 1\nprint(runs)");
  expect(await printed(page)).toBe("1\n");
  expect(await page.textContent("#facts")).toContain("different text");
});

test("a runaway script can be stopped, and the next one runs", async () => {
  const { page } = await openPlayground();
  await page.getByLabel("Example").selectOption("Runaway loop");
  await expect.poll(() => printed(page)).toContain("None below 200001");
  await page.getByRole("button", { name: "Stop" }).click();
  expect(await page.textContent("#verdict")).toBe("Stopped");
  await expect.poll(() => page.workers().length).toBe(0);

  await run(page, "print(1 + 1)");
  expect(await printed(page)).toBe("2\n");
  expect(await page.textContent("#verdict")).toBe("Nothing was compiled");
});

test("endless output is cut, and the page still answers", async () => {
  const { page } = await openPlayground();
  await start(page, "while true do print('again') end");
  await expect.poll(() => printed(page)).toContain("left out");
  await page.getByRole("button", { name: "Stop" }).click();
  expect((await printed(page)).match(/again/g)).toHaveLength(2000);
});

test("markup in a script's output, errors and names stays text", async () => {
  const { page } = await openPlayground();
  const markup = "<b id=injected>é&amp;</b>";
  await run(page, `print("${markup}")\nerror("${markup}")`);
  expect(await printed(page)).toBe(`${markup}\n`);
  expect(await page.textContent("#failure")).toContain(`script:2: ${markup}`);
  const bytecode = await listing(page, "Bytecode");
  await expect.poll(() => bytecode.textContent()).toContain("<b id=injected>");
  expect(await page.locator("#injected").count()).toBe(0);
});

test("an error is marked on its line", async () => {
  const { page } = await openPlayground();
  for (const broken of ["local x = = 2", "local x = nil + 2"]) {
    await run(page, `local a = 1\n${broken}\nprint(a)`);
    expect(await page.textContent("#failure")).toMatch(/^script:2: /);
    expect((await page.locator(".cm-lintRange-error").allTextContents()).join("")).toBe(broken);
  }
});

test("edits outlive a change of example and a reload, until they are reset", async () => {
  const { page } = await openPlayground();
  const example = page.getByLabel("Example");
  await example.selectOption("Scratch pad");
  await run(page, "print('mine')");
  await example.selectOption("Fibonacci");
  await example.selectOption("Scratch pad");
  await page.reload();
  await expect.poll(() => printed(page)).toBe("mine\n");

  await page.getByRole("button", { name: "Reset" }).click();
  await page.getByRole("button", { name: "Run" }).click();
  await expect.poll(() => printed(page)).toBe("Hello!\n");
});
