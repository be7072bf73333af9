import { createServer } from "vite";
import { beforeAll, expect } from "vitest";
import { openPage } from "../chromium.ts";
import { inEachBrowser } from "../pages.ts";

/** Serves the playground, and defines the tests for each browser. They get `open(hash, options)`. */
export function onPlayground(defineTests) {
  let url;
  beforeAll(async () => {
    const server = await createServer({
      root: "playground",
      logLevel: "warn",
      server: { host: "127.0.0.1", port: 0 },
    });
    await server.listen();
    [url] = server.resolvedUrls.local;
    return () => server.close();
  });
  inEachBrowser((browser) =>
    defineTests(async (hash = "", options = {}) => {
      const opened = await openPage(browser(), url + hash, options);
      await whenLoaded(opened.page);
      return opened;
    }),
  );
}

export const whenLoaded = (page) => page.locator("#results[aria-busy]").waitFor();
export const whenIdle = (page) => page.locator('#results[aria-busy="false"]').waitFor();
export const printed = (page) => page.textContent("#printed");
/** The output with the errors in their places. */
export const transcript = async (page) =>
  (await printed(page)) + (await page.textContent("#failure"));
export const button = (page, name) => page.getByRole("button", { name });
export const textOf = (page, selector) => expect.poll(() => page.textContent(selector));
export const choose = (page, title) => page.getByLabel("Example").selectOption(title);
export const chosen = (page) => page.getByLabel("Example").inputValue();
export const sourceOf = async (page) =>
  (await page.locator("#editor .cm-line").allTextContents()).join("\n");

export async function write(page, source) {
  await page.getByLabel("Luau source").press("ControlOrMeta+a");
  // Playwright inserts text in Firefox by a key for each character, and the editor would indent and close it.
  await page.getByLabel("Luau source").evaluate((editor, text) => {
    const event = new Event("paste", { bubbles: true, cancelable: true });
    editor.dispatchEvent(Object.assign(event, { clipboardData: { getData: () => text } }));
  }, source);
}

export async function start(page, source) {
  await write(page, source);
  await page.keyboard.press("ControlOrMeta+Enter");
}

export async function run(page, source) {
  await start(page, source);
  await whenIdle(page);
}

export async function listing(page, name) {
  await page.getByRole("tab", { name }).click();
  return page.getByLabel(`${name} listing`);
}
